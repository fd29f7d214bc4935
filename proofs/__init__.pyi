from ._claims import Findings as Findings
from ._claims import verify as verify
from ._decide import Check as Check
from ._decide import check as check
from ._evidence import Extent as Extent
from ._evidence import Finding as Finding
from ._evidence import Observation as Observation
from ._evidence import Size as Size
