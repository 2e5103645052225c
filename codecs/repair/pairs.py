"""The working sequence that both RePair builders rewrite in place, and its table of pairs.

A cell is one word. An even cell is 2 * symbol. An odd cell is 2 * row + 1, where that row of the
pair table describes the pair that starts at the cell, so a neighbour's count is one load away. A
pair that occurs once can never become a rule, and has no row. A negative cell is a hole.
"""

from tagbench.kernels.compiler import inline, kernel, prefetch, shift_right, widen
from tagbench.kernels.integers import Ints

# The columns of the pair table. All but the first three are the builder's own.
LEFT, RIGHT, COUNT, FIRST, STOP, NEXT, BEFORE, AFTER = range(8)
AHEAD = 12  # how many steps before its use a cache line is asked for


@inline
def symbol_of(cell: int, pairs: Ints) -> int:
    return pairs[cell >> 1, LEFT] if cell & 1 else cell >> 1


@inline
def start_row(pairs: Ints, row: int, left: int, right: int, count: int) -> None:
    for column in range(8):
        pairs[row, column] = 0
    pairs[row, LEFT] = left
    pairs[row, RIGHT] = right
    pairs[row, COUNT] = count


@kernel
def flatten(cells: Ints, pairs: Ints) -> int:
    """Moves the symbols to the front as plain cells. Returns how many there are."""
    size = 0
    for cell in cells:
        cells[size] = 2 * symbol_of(max(cell, 0), pairs)
        size += cell >= 0
    return size


@inline
def pair_hash(left: int, right: int) -> int:
    """32 bits."""
    mixed = widen(left) * 0x1E3779B97F4A7C15 + right
    return shift_right((mixed ^ shift_right(mixed, 32)) * 0x56E8FEB86659FD93, 32)


@inline
def _slot(cells: Ints, i: int, table: Ints) -> int:
    return shift_right(pair_hash(cells[i], cells[i + 1]) * min(len(table), 1 << 32), 32)


@kernel
def count_pairs(cells: Ints, pairs: Ints, table: Ints) -> int:
    """Gives each repeated pair of plain cells a row, from row 1 on. Returns the first free row.

    COUNT leaves out overlaps, so that aaa holds aa once; STOP counts them all. `table` has more
    slots than there are cells. A slot holds a row, or ~position for a pair seen once.
    """
    for slot in range(len(table)):
        table[slot] = 0
    rows, overlaps = 1, False
    for i in range(len(cells) - 1):
        if i + 3 * AHEAD + 1 < len(cells):
            prefetch(table, _slot(cells, i + 3 * AHEAD, table))
            soon = table[_slot(cells, i + AHEAD, table)]
            prefetch(pairs, 8 * max(soon, 0))
            prefetch(cells, ~min(soon, -1))
        left, right, slot = cells[i] >> 1, cells[i + 1] >> 1, _slot(cells, i, table)
        row = widen(table[slot])
        while row != 0:
            if row > 0:
                if pairs[row, LEFT] == left and pairs[row, RIGHT] == right:
                    break
            elif cells[~row] >> 1 == left and symbol_of(cells[~row + 1], pairs) == right:
                start_row(pairs, rows, left, right, 1)
                pairs[rows, STOP] = 1
                cells[~row] = 2 * rows + 1
                table[slot] = row = rows
                rows += 1
                break
            slot = slot + 1 if slot + 1 < len(table) else 0
            row = table[slot]
        if row == 0:
            table[slot] = ~i
        else:
            pairs[row, COUNT] += not (overlaps and left == right)
            pairs[row, STOP] += 1
            cells[i] = 2 * row + 1
        overlaps = left == right and not overlaps
    return rows
