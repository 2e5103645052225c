"""VCF and BCF: a document is one haplotype of one record of the reference."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from tagbench.datasets.collection_data import CollectionData
from tagbench.datasets.errors import InputError, count_of, quoted_few
from tagbench.datasets.formats.file_names import printable
from tagbench.datasets.formats.opening.files import InputFile, naming_file
from tagbench.datasets.formats.vcf.alleles import AlleleCollector
from tagbench.datasets.formats.vcf.ploidy import PloidyCounter
from tagbench.datasets.formats.vcf.records import VcfRecord, read_variants
from tagbench.datasets.formats.vcf.reference import Reference, Region
from tagbench.datasets.options import Options, check_size
from tagbench.datasets.variants import HaplotypeSpan, Variants
from tagbench.kernels.integers import Int64s


def read_vcf(
    name: str, source: InputFile, options: Options, header: str | None = None
) -> CollectionData:
    """`header` names the region that the reference is, where its own header does not."""
    with naming_file(source.path):
        if not options.reference:
            raise InputError("a VCF holds only variants; give --reference with their FASTA")
        fasta = InputFile(Path(options.reference), options.max_size)
        reference = Reference(fasta, header)
        samples, records = read_variants(source)
        notes = (
            [] if samples else ["has no samples, so it gives one haplotype, with each first ALT"]
        )
        samples = ["_".join(sample.split()) for sample in samples or [name]]  # a name is one word
        what = f"the text of {count_of(len(samples), 'sample')} on this reference"
        check_size(what, len(samples) * len(reference.letters), options.max_size)
        collector = AlleleCollector(reference, len(samples), options.haplotype)
        counter = PloidyCounter(samples, reference.names)
        regions = _collect(records, reference, collector, counter)
        notes += _check_contigs(regions, reference) + reference.notes()
        ploidies = counter.ploidies(regions)
        documents = _documents(samples, ploidies, reference, options, notes)
        parts = [parts for _, parts in documents]
        variants, skips = Variants.apply(reference.letters, collector.alleles, parts)
        text = variants.text()
        check_size("the text of its haplotypes", int(text.lengths.sum()), options.max_size)
    notes += collector.notes(skips, ploidies) + counter.notes(ploidies, options.haplotype)
    file, reference_file = printable(source.path.name), printable(fasta.path.name)
    checksums = {file: source.sha256, reference_file: fasta.sha256}
    return CollectionData(
        name,
        tuple(title for title, _ in documents),
        text,
        notes=tuple(f"{file}: {note}" for note in notes),
        provenance={"files": checksums, "reference": reference_file},
        alignment=None if options.aligned is False else variants.alignment(),
        labels={"species": np.zeros(len(parts), np.int64)} if options.label_by_file else {},
    )


def _collect(
    records: Iterable[VcfRecord],
    reference: Reference,
    collector: AlleleCollector,
    counter: PloidyCounter,
) -> dict[str, list[Region]]:
    """Pass each record to `collector` and `counter`, and return the regions of each contig."""
    regions: dict[str, list[Region]] = {}
    has_genotypes = False
    for record in records:
        if record.contig not in regions:
            regions[record.contig] = reference.regions(record.contig)
        counter.add(record, collector.add(record, regions[record.contig]))
        has_genotypes = has_genotypes or not record.lacks_genotypes
    if regions and not has_genotypes:
        raise InputError(
            "its samples have no GT field, so their haplotypes are unknown; call the genotypes, "
            "or drop the samples with `bcftools view -G` to apply each first ALT"
        )
    return regions


def _check_contigs(regions: dict[str, list[Region]], reference: Reference) -> list[str]:
    """A note on the contigs that the reference lacks. It must have at least one."""
    unknown = [contig for contig, found in regions.items() if not found]
    if not unknown:
        return []
    if len(unknown) == len(regions):
        raise InputError(
            f"none of its contigs ({quoted_few(unknown)}) is in the reference "
            f"({quoted_few(reference.names)}); use the same names in both, or name a "
            f"region as in >{unknown[0][:60]}:1001-2000"
        )
    return [f"the reference lacks {count_of(len(unknown), 'contig')} ({quoted_few(unknown)})"]


def _documents(
    samples: list[str], ploidies: Int64s, reference: Reference, options: Options, notes: list[str]
) -> list[tuple[str, list[HaplotypeSpan]]]:
    documents, edges = [], reference.edges
    for s, sample in enumerate(samples):
        for k in range(ploidies[:, s].max()):
            if options.haplotype not in (None, k + 1):
                continue
            parts = {
                reference.names[record]: HaplotypeSpan(
                    k * len(samples) + s, *edges[record : record + 2]
                )
                for record in np.flatnonzero(ploidies[:, s] > k)
            }
            if options.document == "file":
                documents.append((f"{sample}#{k + 1}", [*parts.values()]))
            else:
                documents += [(f"{sample}#{k + 1}#{name}", [part]) for name, part in parts.items()]
    if not documents:
        raise InputError(f"no sample has a haplotype {options.haplotype}; lower --haplotype")
    if short := [samples[s] for s in np.flatnonzero(ploidies.max(0) < (options.haplotype or 1))]:
        notes.append(
            f"left out {count_of(len(short), 'sample')} with fewer haplotypes ({quoted_few(short)})"
        )
    return documents
