"""The catalogue: generators, bundled datasets and downloads, with their trees and labels."""

from dataclasses import dataclass, replace
from typing import Literal

from tagbench.datasets.array_table import POSITIONAL
from tagbench.datasets.catalog.downloads import RemoteFile, remote_files
from tagbench.datasets.options import Options


@dataclass(frozen=True)
class Entry:
    """A name that `load` knows, as `catalogue` lists it.

    Attributes
    ----------
    name
        What to give `load` or `tagbench run`.
    description
        One line about the documents.
    download_bytes
        The size of the files that are fetched on first use, or 0.
    tags
        The tags that it gives under default options.
    credit
        Whom to cite for the data. It is empty for a generator.
    kind
        "generator", "bundled" with tagbench, or "download".
    """

    name: str
    description: str
    download_bytes: int
    tags: tuple[str, ...]
    credit: str
    kind: Literal["generator", "bundled", "download"]


@dataclass(frozen=True)
class _CatalogDataset:
    description: str
    credit: str
    sequences: tuple[str, ...] = ("aln.fasta.xz",)
    defaults: Options = Options()  # noqa: RUF009 - frozen; it names the dataset's files
    own_tags: tuple[str, ...] = POSITIONAL  # those that its format gives, beside `da`
    region: str | None = None  # what the reference's one record is, where its header does not say
    distinct_species: bool = False  # no two documents are of one species
    folder: str | None = None  # where its files are kept, if not under its own name
    min_letters: int = 0  # shorter rows are fragments, and are left out
    has_shared_table: bool = False  # its table of labels also lists other datasets' sequences

    def tags(self) -> tuple[str, ...]:
        defaults, tags = self.defaults, ["da", *self.own_tags]
        if defaults.labels or defaults.label_regex or defaults.label_by_file:
            tags.append("species")
        if defaults.tree:
            tags.append("phylo")
        return tuple(tags)


def _treetime(description: str, column: str) -> _CatalogDataset:
    defaults = Options("tree.nwk", "metadata.tsv", (column,), unmatched="keep")
    return _CatalogDataset(f"{description}; labelled by {column}", _TREETIME, defaults=defaults)


def _graph(description: str, credit: str, file: str) -> _CatalogDataset:
    return _CatalogDataset(description, credit, (file,), own_tags=("vertex", "graph_pos"))


def _enterovirus(description: str, file: str) -> _CatalogDataset:
    return _CatalogDataset(
        f"{description} of at least 6,000 letters; labelled by virus_type",
        "NCBI GenBank; curated, typed and aligned by the enterovirus-genbank-curated project "
        "(famulare/enterovirus-genbank-curated, CC0)",
        (file,),
        Options(
            labels="sequence_metadata.tsv.gz",
            label_column=("virus_type",),
            name_column="accession",
            unmatched="keep",
        ),
        folder="enterovirus",
        min_letters=6000,
        has_shared_table=True,
    )


_TREETIME = "NCBI GenBank; aligned, with a tree, in TreeTime's test data (neherlab/treetime)"
_BEAST = "NCBI GenBank; aligned in the examples of BEAST 1.10.4 (beast-dev/beast-mcmc)"

DATASETS = {
    "bat-rabies-372": _CatalogDataset(
        "372 aligned bat rabies sequences; labelled by host species",
        _BEAST,
        ("bat-rabies-372.fasta.xz",),
        Options(labels="bat-rabies-372.tsv"),
    ),
    "carnivore-mito-62": _CatalogDataset(
        "62 aligned carnivore mitochondrial sequences, one for each species",
        _BEAST,
        ("carnivore-mito-62.fasta.xz",),
        Options(labels="carnivore-mito-62.tsv"),
        distinct_species=True,
    ),
    "16s-genera": _CatalogDataset(
        "1,196 aligned 16S rRNA genes, one for each genus; labelled by phylum",
        "The Ribosomal Database Project and bacterial genomes; the 'gold' set of the Broad "
        "Institute's Microbiome Utilities, aligned by NAST (BSD-3-Clause)",
        ("16s-genera.fasta.xz",),
        Options(labels="16s-genera.tsv", label_column=("phylum",)),
        distinct_species=True,
    ),
    "h3n2-na-500": _treetime("476 aligned influenza H3N2 neuraminidase genes", "location"),
    "lassa-L-500": _treetime("414 aligned Lassa virus L segments", "country"),
    "ebola-362": _CatalogDataset(
        "362 aligned West African Ebola genomes; labelled by country",
        "Genomes of the 2014-16 epidemic, most traced to NCBI GenBank; aligned, with a tree, in "
        "TreeTime's test data (neherlab/treetime)",
        defaults=Options("tree.nwk", label_regex=r"^(?:[^|]*\|){5}([^|]*)"),
    ),
    "dengue-2000": _treetime("1,954 aligned dengue 2 genomes", "genotype_nextclade"),
    "sarscov2-2844": _CatalogDataset(
        "2,844 aligned SARS-CoV-2 genomes, less the 340 that the tree lacks",
        "TreeTime's test data (neherlab/treetime), which states no source",
        defaults=Options("tree.nwk", unmatched="drop"),
    ),
    "mpox-500": _treetime("463 aligned mpox genomes", "lineage"),
    "mpox-2000": _treetime("1,989 aligned mpox genomes", "lineage"),
    "enterovirus-1744": _enterovirus(
        "1,744 aligned non-polio enterovirus genomes", "NPEV_unified_aln.fasta.gz"
    ),
    "polio-2028": _enterovirus("2,028 aligned poliovirus genomes", "POLIO_unified_aln.fasta.gz"),
    "dengue-4-serotypes": _CatalogDataset(
        "252 dengue genomes in four files; labelled by serotype",
        "NCBI GenBank; V-GEN Lab's example sequences for Nextclade (nextstrain/nextclade_data)",
        tuple(f"denv{serotype}.fasta" for serotype in range(1, 5)),
        Options(label_by_file=True),
        own_tags=(),
    ),
    "fish-mito-multispecies": _CatalogDataset(
        "872 unaligned fish mitochondrial genomes; labelled by species",
        "NCBI GenBank and RefSeq; unikseq's test data (bcgsc/unikseq)",
        ("teleost.fa.gz",),
        Options(label_regex=r"^\S+ (?:UNVERIFIED: )?(\S+ \S+)"),
        own_tags=(),
    ),
    "fish-mito-52": _CatalogDataset(
        "52 aligned fish mitochondrial genomes, one for each species",
        "GenBank, RefSeq and MitoFish; alignment and tree by the Hawaii Barcoding Initiative "
        "(hawaii-barcoding-initiative/mitogenome_tree)",
        ("raxml_alignment.phy",),
        Options("ml.tre", label_regex="-(.+)"),
        distinct_species=True,
    ),
    "mammal-brca1": _CatalogDataset(
        "55 aligned mammalian BRCA1 sequences, one for each species",
        "NCBI GenBank; cogent3's test data (cogent3/cogent3)",
        ("brca1.fasta",),
        Options("murphy.tree", label_regex=".+"),
        distinct_species=True,
    ),
    "ferns-5869": _CatalogDataset(
        "Aligned plastid genes of 5,869 species: ferns, and other plants as outgroups",
        "NCBI GenBank; alignment and maximum-likelihood tree by the Fern Tree of Life working "
        "group (Nitta et al. 2022; fernphy/ftol_data, CC0)",
        ("ftol_sanger_alignment.fasta.gz",),
        Options("ftol_sanger_ml.tre"),
        distinct_species=True,
        folder="ferns",
    ),
    "pfam-seeds": _CatalogDataset(
        "The proteins of two Pfam seed alignments; labelled by family",
        "Pfam (CC0); HMMER's tutorial (EddyRivasLab/hmmer)",
        ("fn3.sto", "Pkinase.sto"),
        Options(label_by_file=True),
        own_tags=(),
    ),
    "human-chr20-600": _CatalogDataset(
        "600 human haplotypes, each 1 Mb of chromosome 20, from a VCF",
        "1000 Genomes Project, phase 3: 300 phased samples from SHAPEIT4's test data "
        "(odelaneau/shapeit4), on GRCh37 20:1000001-2000000 from vg's test data (vgteam/vg)",
        ("reference.vcf.gz",),
        Options(reference="z.fa"),
        region="20:1000001-2000000",
    ),
    "tb-150": _CatalogDataset(
        "150 tuberculosis genomes, from a VCF; labelled by cluster",
        "Mycobacterium tuberculosis isolates of Lee et al. 2015, with a tree, in TreeTime's test "
        "data (neherlab/treetime)",
        ("lee_2015.vcf.xz",),
        Options(
            "tree.nwk",
            "metadata.tsv",
            ("cluster",),
            unmatched="keep",
            reference="tb_ref.fasta.xz",
            haplotype=1,
        ),
    ),
    "gfa-DRB1": _graph(
        "A graph of 12 human HLA-DRB1 haplotypes",
        "GRCh38 and other GenBank assemblies (ekg/HLA-zoo); ODGI's test data (pangenome/odgi)",
        "DRB1-3123.gfa",
    ),
    "gfa-chr6-C4": _graph(
        "A graph of 90 human haplotypes of the C4 locus",
        "Human Pangenome Reference Consortium, PGGB graph; ODGI's test data (pangenome/odgi)",
        "chr6.C4.gfa",
    ),
    "gfa-micb-kir3dl1": _graph(
        "A graph of 169 human walks through MICB and KIR3DL1",
        "Human Pangenome Reference Consortium, Minigraph-Cactus graph; vg's test data (vgteam/vg)",
        "micb-kir3dl1.gfa",
    ),
    "chwiki-7952": _CatalogDataset(
        "All 7,952 revisions of the 536 articles of the Chamorro Wikipedia",
        "The contributors to the Chamorro Wikipedia (CC BY-SA 3.0); the Wikimedia Foundation's "
        "full-history dump of May 2018, as kept in conversationai/wikidetox",
        ("chwiki-latest-pages-meta-history.xml.7z",),
        own_tags=("page",),
    ),
}


def files_of(name: str) -> dict[str, RemoteFile]:
    """The files that a dataset downloads, by name. A bundled dataset has none."""
    dataset = DATASETS[name]
    defaults = dataset.defaults
    used = {*dataset.sequences, defaults.tree, defaults.labels, defaults.reference}
    in_folder = remote_files(dataset.folder or name)
    return {file: remote for file, remote in in_folder.items() if file in used}


def catalogue() -> list[Entry]:
    """List the generators and datasets that `load` knows by name. Nothing is downloaded.

    Returns
    -------
    list of Entry
        The generators, then the datasets.

    Examples
    --------
    >>> [entry.name for entry in catalogue() if entry.kind == "bundled"]
    ['bat-rabies-372', 'carnivore-mito-62', '16s-genera']
    """
    from tagbench.datasets.generators.specs import GENERATORS  # needs numba, unlike this module

    entries = [
        Entry(name, kind.__doc__ or "", 0, kind.tags, "", "generator")
        for name, kind in GENERATORS.items()
    ]
    for name, dataset in DATASETS.items():
        size = sum(file.size for file in files_of(name).values())
        entry = Entry(name, dataset.description, size, dataset.tags(), dataset.credit, "download")
        entries.append(entry if size else replace(entry, kind="bundled"))
    return entries
