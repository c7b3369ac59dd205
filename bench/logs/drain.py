"""Runs drain3, with numbers and addresses masked, over the lists of messages given as JSON on standard input.

Prints each message's cluster id, and the CPU seconds of each round.
"""

import json
import sys
import time

from drain3 import TemplateMiner
from drain3.masking import MaskingInstruction
from drain3.template_miner_config import TemplateMinerConfig

MASKS = [
    (r"\b\d{1,3}(?:\.\d{1,3}){3}\b", "IP"),
    (r"\b0x[0-9a-fA-F]+\b", "HEX"),
    (r"(?<![A-Za-z0-9])[-+]?\d+(?![A-Za-z0-9])", "NUM"),
]


def categorize(messages):
    config = TemplateMinerConfig()
    config.masking_instructions = [MaskingInstruction(pattern, name) for pattern, name in MASKS]
    miner = TemplateMiner(config=config)
    return [miner.add_log_message(message)["cluster_id"] for message in messages]


systems = json.load(sys.stdin.buffer)
seconds = []
for _ in range(int(sys.argv[1])):
    start = time.process_time()
    ids = [categorize(messages) for messages in systems]
    seconds.append(time.process_time() - start)
json.dump({"ids": ids, "seconds": seconds}, sys.stdout)
