"""Usage: samples.py PAGE LANGUAGE FILE COMMAND...

Saves each of the page's blocks in that language as FILE, and runs it. It must print exactly what
the comments on its printing lines say.
"""

import re
import subprocess
import sys
from pathlib import Path

page, language, file, *command = sys.argv[1:]
samples = re.findall(rf"^```{language}\n(.*?)^```$", Path(page).read_text(), re.M | re.S)
if not samples:
    sys.exit(f"{page} has no {language} samples")
for sample in samples:
    Path(file).write_text(sample)
    promised = re.findall(r"^ *(?:print|console\.log)\(.* (?:#|//) (.*)$", sample, re.M)
    printed = subprocess.check_output([*command, file], text=True, timeout=300).splitlines()
    if printed != promised:
        sys.exit(f"{sample}\nprinted {printed}, not {promised}")
print(f"samples: {len(samples)} passed, 0 failed")
