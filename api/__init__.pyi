from ._messages import InputError as InputError
from ._messages import MachineError as MachineError
from .numeric import Network as Network
from .numeric import RealSystem as RealSystem
from .numeric import Retailer as Retailer
from .numeric import System as System
from .numeric import allocate as allocate
from .numeric import audit as audit
from .numeric import compare as compare
from .numeric import kernel as kernel
from .numeric import reference as reference
from .numeric import solve as solve
from .proofs import check as check
from .proofs import verify as verify
from .symbolic import Model as Model
from .symbolic import derive as derive

__version__: str
