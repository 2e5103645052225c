import subprocess
import sys

WITHOUT_CYVCF2 = """
import sys
sys.modules["cyvcf2"] = None
import tagbench.grid.runner
from tagbench.cli import main
assert main(["datasets"]) == 0
sys.exit(main(["arrays", "a.vcf", "--reference", "a.fa"]))
"""


def test_only_reading_a_vcf_needs_cyvcf2(write):
    write("a.vcf", "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n1\t1\t.\tA\tC\t.\t.\t.\n")
    folder = write("a.fa", ">1\nACGT\n").parent
    command = [sys.executable, "-c", WITHOUT_CYVCF2]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr == "tagbench: a.vcf: reading a VCF needs cyvcf2; run `pip install cyvcf2`\n"
