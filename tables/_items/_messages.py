"""What is said of a table of items: how it was taken, what may mislead, and what is wrong."""

from ..._messages import Kind, WarningKind


class Note(Kind):
    """How the table was read."""

    IN_HISTORY = "in the history, {note}"
    BLANK_ITEMS = "a blank item is that of the row above"
    NO_ITEMS = "no column names the items, so each goes by its row's number; see {option}"
    TWO_SPELLINGS = "{first} and {second} were taken as two items"
    NOT_ITEMS = "these rows are totals or remarks, and were left out: {rows}"
    WAREHOUSES = "taken as its item's warehouse: {names}"
    RETAILERS = "taken as a retailer, since it has demand: {names}"
    WAREHOUSE_TOTAL = "a warehouse's demand that is the sum of its retailers' was taken as theirs"
    WAREHOUSE_TARGET = "a warehouse's target was not used where it has no customers of its own"
    GIVEN_UNUSED = "the given {name} was not used, because the table gives {name}"
    GOAL_UNUSED = "the given {name} was not used, because each row has its own goal"
    NO_COST = "the table has no cost, so every unit counts as 1"
    SAME_UNIT = (
        "{stated}, so the same unit of time was assumed for {names: and }. If that is wrong, add "
        "{option}"
    )
    CONVERTED = "{stated}; converted to {unit}: {changes}"
    OWN_LOCATION = "column {column} was read as that of each row's own location"
    SHARED_OUT = "column {column} was read as all retailers' together, and divided by {by}"
    NOT_CONVERTED = "column {column} says {measure}, but was not converted"
    ONE_MEASURE = "all quantities, and the results, count in {measure}"
    NOT_UNDERSTOOD = "in column {column}, {words} was not understood or used"
    AS_FILL_RATE = (
        "column {column} was read as a fill rate, the share of demand met at once. A cycle "
        "service level, the chance of no stock-out, is another thing"
    )
    CYCLE_SERVICE = "column {column} was not used: a cycle service level is not a fill rate"
    POINTS_UNUSED = "the table's reorder points were not used; {option} says what they deliver"
    RESULTS_UNUSED = "the earlier results were not used; to evaluate that policy, add {option}"
    RELEVANT = "these columns look relevant, but were not used: {columns}. See {option}"


class Caution(WarningKind):
    """Warnings that the answer may not be the one that was meant."""

    POISSON = (
        "Demand was taken as Poisson, for want of a deviation. If it varies more, the fill rate "
        "is lower: give sd, or a history"
    )
    MAY_BE_A_TOTAL = (
        "{name} may be a total of other rows, but their sum differs, so it was taken as an item"
    )
    UNREAD_DEVIATION = (
        "column {column} looks like a measure of variation, and was not used, so the fill rates "
        "may be too high. If it is a standard deviation, name it sd, L_R_sd or L_w_sd"
    )
    UNREAD_REVIEW = (
        "column {column} looks like a review period, and was not used, so the fill rates may be "
        "too high. If it is the time between chances to order, name it review"
    )
    UNREAD_MIN_MAX = (
        "columns {columns: and } look like a min/max policy, and were not used: the answers are "
        "for a reorder point and a fixed order quantity"
    )
    UNREAD_LEAD_TIME_DEMAND = (
        "column {column} looks like demand over the lead time, and was not used: the answers rest "
        "on the demand in a unit of time"
    )
    UNREAD_UNITS = (
        "column {column} gives units of time row by row, and was not used: each column must have "
        "one unit, which its header or {option} gives"
    )
    HISTORY_OF_EACH = (
        "the history was taken as the demand at each of the N retailers; if it is that of all "
        'together, put "all stores" in its header'
    )
    TOTAL_AS_RATE = (
        "column {column} was taken as the demand in one unit of time. If it is a total over a "
        "longer time, say how long with {option}"
    )
    LOCATIONS_APART = (
        "rows that share an item have different locations, in column {column}. Since N is given, "
        "each row was taken as a system of its own, with its own warehouse. Leave N out to treat "
        "them as one network"
    )
    REPEATED_ITEMS = (
        "{count:,} of the items, such as {name}, have several rows, and each row was taken as a "
        "system of its own. For a history, give {dates}; for a network, give {locations}, and no N"
    )


class Advice(Kind):
    """Sentences that follow a refusal."""

    SUPPLY = "{meaning} ({name}) with {value}, or {column}"
    EITHER = "{options: or }"
    NETWORK = "If each row is one store, give {option}, and no N"
    EARLIER_POLICY = "To evaluate the policy that was found, give {option}"
    EVALUATE = "To see what its reorder points deliver, use {option}"
    SINGLE_LOCATION = "For a single location, give {option}"
    HISTORY = "For a demand history in another file, give {option}"
    MIN_MAX = (
        "Columns {columns: and } look like a min/max policy, which orders a varying quantity and "
        "is not computed; the nearest is a reorder point with a fixed order quantity"
    )
    LEAD_TIME_DEMAND = (
        "Column {column} is demand over the lead time, and no rate: divide it by the lead time"
    )
    PERCENTAGE = "{cause}; for a percentage write {value}%"


class Fault(Kind):
    """Why a table or a row cannot be used."""

    ALL_OF = "{parts:. }"
    BOTH_GOALS = "give either {options: or }, not both"
    NO_COLUMN = "the table has no column for {names}: give {remedies:; }"
    NO_ITEMS = "the table has only totals and remarks, and no items"
    CYCLE_SERVICE = (
        "column {column} is a cycle service level, the chance of no stock-out in an order cycle. "
        "Our target is a fill rate, the share of demand met at once, and the two differ widely. "
        "Give {option}, or head a column of fill rates `target`"
    )
    CURRENCIES = "column {column} mixes {signs: and }"
    MEASURE = (
        "column {column} is in {measure}, but demand, order quantities and stocks must all count "
        "the same unit of the item. Convert it; or if they already do, vouch for it with {option}"
    )
    NO_DEVIATION = "column {column} is not a standard deviation: convert it to one"
    NO_TIME = "column {column} is a rate, but {name} is a length of time: convert it to one"
    PERIOD_OF_DEMAND = (
        "the columns use different units of time: {stated}. Say how long the demand's {unit} is "
        "with {option}, such as month or 4 weeks"
    )
    BAD_UNIT = "{option} takes a unit of time, such as days, not {value}"
    UNKNOWN_UNITS = (
        "the columns may use different units of time: {stated}, but the unit of {names: and } is "
        "not known. Add {options: }, with a unit such as days"
    )
    UNKNOWN_SPAN = "column {column} is for a time of unknown length: add {option}, such as 9 months"
    UNFIXED_UNIT = (
        "the columns use different units of time: {stated}. A {unit} has no fixed length, so say "
        "how many make up each other unit, with {options: }"
    )
    OUT_OF_RANGE = "must be {allowed}, not {value}"
    BLANK = "is blank; fill it in, or say what a blank means with {option}"
    TOTALS = "{value} looks like a row of totals; delete it, or rename it if it is not"
    TWO_GOALS = "both a budget and a target are filled in; clear one"
    NO_GOAL = "is blank; give the row a budget or a target, or use {options: or }"
    MIXED_GOALS = "some of the item's rows have a target, and others only a budget"
    DISAGREES = "is {value:g}, but row {row} has {first:g}, and an item's rows must agree on {name}"
    NO_WAREHOUSE_COST = (
        "differs among the item's retailers, so the warehouse's is not known: give it a row with "
        "its own cost"
    )
    NO_NETWORK = "is blank, so the row's network is not known"
    TWICE = "{value} appears twice for one item"
    SECOND_WAREHOUSE = "is a second warehouse"
    NO_RETAILERS = "is a warehouse with no retailers"
    WHOSE_DEMAND = (
        "the warehouse has a demand that is not the sum of its retailers'. If it is that of its "
        "own customers, give {own}; if it includes its retailers', give {total}"
    )
    WAREHOUSE_REVIEW = (
        "a review period is computed only for a single location, and not for a network"
    )
    UNDER_THE_TOTAL = "the warehouse's total is under the {total:g} of its retailers alone"
    OF_ITEM = "{cause} (item {item})"
    NO_PLAN = "no item can be planned: {cause}"
    NO_DEMAND = "none has any demand"
