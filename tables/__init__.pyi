from ._audits import Values as Values
from ._audits import read_values as read_values
from ._audits import write_inputs as write_inputs
from ._items import Answers as Answers
from ._items import Items as Items
from ._items import read_items as read_items
from ._items import solve_items as solve_items
