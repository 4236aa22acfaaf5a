"""The lines of a budget that sum up those above them. A report sets them off by their codes."""

from geosharing.messages.message import Message

EIRP = Message("total-eirp", "e.i.r.p. along the path", "label")
PFD = Message("total-pfd", "Power flux density", "label")
INTERFERENCE = Message("total-interference", "Interference", "label")
I_OVER_N = Message("total-i-over-n", "I/N", "label")
FDP = Message("total-fdp", "FDP", "label")
MARGIN = Message("margin", "Margin", "label")
MARGIN_OF_TIMES = Message("margin-of-times", "Margin, as a ratio of those times", "label")
