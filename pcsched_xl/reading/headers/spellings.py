"""What people and business systems call each column.

Each entry is regular expressions for a header's key, in which spaces do not count. Commas part
them into ranks, and where a table has headers of two ranks the earlier wins. A column that may be
left out, and is found by any but its first rank, gets a warning. What is in <angle brackets>
does not count in an exact shape, so that an older workbook is read as it always was.
"""

_NO = "(no|nr|num|number|id|code|ref|reference)"
_QTY = "(qty|quantity|units|pieces|pcs|cases)"
_EACH = "((per)?(unit|piece|pc|part|case|item|kg|each|1?0{2,3}|1000(pcs|pieces|units)))"
_DATE = "(date|day|time|on|by)"

_ITEM = (
    "products, product id, product code, product no, product number, sku, item, item id, item code,"
    " item no, item number, part, part no, part number, article, article no, product name,"
    " item name"
)
_MORE_ITEM = (
    f"(product|sku|item|part|article|stock){_NO}|pn|parts|items|part name|artikel(nr|nummer)?"
)
_PRODUCT = f"{_ITEM}, {_MORE_ITEM}, material{_NO}?|recipe|model"
_LINE = (
    f"lines|(line|machine|press|work cent(er|re)|workstation|equipment)({_NO}|name)?|wc"
    "|production line|filling line|machines|presses, resource|station|cell|asset"
    f"<|(resource|wc|asset)({_NO}|name)|(assigned|planned)(line|machine)|work ctr|arbeitsplatz"
    "|maschine>"
)
_COST = (
    "costs|unit cost|cost per unit|cost each|production cost|product cost|standard cost|std cost"
    f"|cost price, (cost|unit cost){_EACH}"
)
_PRICE = (
    "prices|unit price|price per unit|price each|selling price|sales price|sale price|sell price,"
    f" (net|list)(unit)? price|(selling|sales)? price {_EACH}"
)
_LABOUR = (
    "labor|labou?r hours|labou?r time|labou?r per unit|hours|hours per unit|line hours"
    "|processing time|production time|run time,"
    f" (cycle|cycle time|ct|labou?r|time|duration|hours|hrs|minutes|mins|seconds|secs){_EACH}?"
    f"|(run|unit|piece|machine|process|operation|op|standard|std)(time|hours|hrs){_EACH}?"
    f"|(h|min|s|sec){_EACH}|(run|machine|process|standard|std)(minutes|mins|seconds|secs)|smv"
    f"<|{_EACH}(run|cycle)?(time|hours|hrs)|run{_EACH}|(op|operation|task) duration>"
)
_WHOLE = "(total|est|estimated|planned|budget|budgeted|job|order)"
_TOTAL_HOURS = (
    f", {_WHOLE}+(run|work|labou?r|machine|process|processing|prod|production)(hours|hrs|time),"
    f" {_WHOLE}+(hours|hrs|time|duration)"
    "|(hours|hrs|time) (per (order|job)|total|required|planned|estimated)|work content|workload"
)
_SETUP = (
    ", (est|estimated|planned|std|standard|machine)?(set up|make ready|setting)"
    "(time|duration)?(hours|hrs)?|(est)? set (hours|hrs)|rüstzeit, change over (time|hours|hrs)"
)
_RATE = "rates|(run|line|production|output|hourly output|std|standard) rate|hourly output|[upcb]ph"
_DUE = "deadlines|due|due date|due day|due by|date due|deadline day|deadline date"
_DELIVERY = "delivery date|delivery day"
_RELEASE = "releases|release date|release day|earliest start"
_PENALTY = "late penalties|late penalty per day|lateness penalty"
_RETURN = "return after days|returns after|returned after"
_AFTER = "predecessor|predecessors|comes after|must follow"
_STEP = f"steps|(step|op|operation|seq|sequence|stage|op seq|operation sequence){_NO}?"
_DONE = (
    f"{_QTY}(done|made|completed?|produced|finished)"
    f"|(done|made|completed?|produced|finished|good<|manufactured>){_QTY}"
)
_WORKS_ORDER = f"(works?|production|prod|manufacturing|shop|job) order {_NO}?|[wm]o {_NO}?"
_LEFT = "(open|outstanding|remaining<|pending|left>)"
_FROM = (
    "start|starts|begins?|von|vom|ab|beginn|de|du|début|desde|inicio|dal|da|dalle|van|od|från|fra"
)
_TO = "end|ends|until|till|through|finish|bis|ende|à|a|au|fin|hasta|al|alle|até|tot|do|til"

_PEOPLE = "(operators?|people|persons|workers?|staff|men|heads|employees)"
_CREW = (
    f"(crew|team|labou?r (pool|group|class|type)|operator (group|type)|skill|trade)({_NO}|name)?"
)
_STAFF = {
    "Crew": f"crews|{_CREW}|(run|operating) crew|(run|operated) by",
    "Crew needed": f"((number|no|num) (of)?)? {_PEOPLE} (needed|required|reqd?|count|per (line"
    "|machine|press))?|crew (size|required|reqd?)|head count|manning (level)?|staffing",
    "Setup crew": f"(set up|setting|change over|setter) {_CREW}|(tool|die|mou?ld)? setters?"
    "|set (up)? by",
}
#: Headers that give either how many people a line takes, or who they are.
WHO_OR_HOW_MANY = _PEOPLE

PRODUCTS = {
    "Product": f"{_ITEM}, name, code, id, job, order, order no, order id, {_MORE_ITEM}",
    "Cost": _COST,
    "Price": _PRICE,
    "Labour": _LABOUR,
    "Deadline": f"{_DUE}|{_DELIVERY}",
    "Material": "materials|raw materials?|material per unit|material use|material usage",
    "Min units": ", min unit|minimum units|min(imum)? (qty|quantity)|firm orders",
    "Max units": ", max unit|maximum units|max(imum)? (qty|quantity)|demand|max demand",
    "Release": f", {_RELEASE}",
    "Late penalty": f", {_PENALTY}",
    "Return after": f", {_RETURN}",
    "Family": ", families|product family",
    "After": f", {_AFTER}",
}
ITEMS = PRODUCTS | {
    "Product": f"{_ITEM}, {_MORE_ITEM}, material{_NO}|recipe|model, code, id, name, job, order",
    "Family": "families|(product|item|part|changeover|setup) family|family code,"
    " (changeover|setup|wash|allergen) (group|class), (product|item)? group",
    "Rate": f"{_RATE}, speed|line speed|output|throughput",
    "Lot size": "(lot|batch)(size|qty|quantity)|max(imum)?(lot|batch)(size|qty)?",
    "On hand": f"(free|available)(stock|inventory)|{_QTY}?(on hand|in stock){_QTY}?|qoh|soh,"
    f" (current|opening)?(stock|inventory)(on hand|level|{_QTY})?",
    "Lines": "(allowed|eligible|approved|possible|capable)?(lines?|machines?|press(es)?"
    "|work cent(er|re)s?)|(runs?|can run) on",
    "Tool": f"(tool|mou?ld|die|fixture|jig|mou?ld tool)({_NO}|name)?|tooling",
    "Setup": _SETUP,
    "Base quantity": "base (qty|quantity)|cavit(y|ies)|impressions|(pieces|parts) per (cycle|shot)",
    "Pack size": "[a-z]+ per (case|box|pack|carton)",
}
ORDERS = {
    "Order": f"{_WORKS_ORDER},"
    f" orders|(sales|customer)? order {_NO}?|so {_NO}?, job {_NO}?|sales doc(ument)?"
    f"|auftrag(snr|snummer)?, (document|doc) {_NO}, (customer)?(po|purchase order){_NO}?,"
    " reference|ref|batch(no|number)?|no|number|id",
    "Product": f"{_PRODUCT}, code",
    "Quantity": f"({_LEFT}|balance|unshipped|backlog)(order)?{_QTY}|outstanding|remaining"
    f"|<(left)?>to make|{_QTY}({_LEFT}|due<|to go>|to make|to produce),"
    f" (order|ordered|required|req|planned|target<|total|job|prod|production|[wm]o>)?{_QTY}"
    "(ordered|required|reqd?<|planned|target|total>)?"
    "|ordered|menge,"
    " balance|volume|kg|litres|liters",
    "Deadline": f"{_DUE}|(required|need|needed|req|reqd){_DATE}+|date (required|needed|reqd?)"
    f"|required<|(req|reqd|required|job|order) due (date)?>,"
    f" promised?(delivery|ship)?{_DATE}?|date promised|confirmed(delivery)? date,"
    f" (requested|required|planned)?(delivery|deliver|del|ship|shipping|d[ei]spatch){_DATE}"
    f"|delivery|(requested|request|wanted){_DATE}|liefertermin|termin,"
    " (basic|planned|required)? finish date<, sched(uled)?(end|finish)(date)?>",
    "Release": f"{_RELEASE}|earliest start date|(start)? not before|materials? (available|ready)"
    f"(from|date)?, available from",
    "Firm": "(is)? firm (order|yn)?|firmed, confirmed",
    "Price": _PRICE,
    "Late penalty": _PENALTY,
    "Return after": _RETURN,
    "Priority": "prio|pri|(order|customer) priority, importance<|urgency>",
    "After": f"{_AFTER}|after orders?|depends on",
    "Step": f"(current|at|next)(step|op|operation)|step reached, {_STEP}",
    "Done": f"{_DONE}, made|completed|produced",
    "Total hours": _TOTAL_HOURS,
    "Setup": _SETUP,
    "Lines": f"{ITEMS['Lines']}|(machine|press|work cent(er|re)|workstation|equipment)({_NO}|name)?"
    "|(assigned|planned|production|filling)(line|machine)|wc, resource",
    "Tool": ITEMS["Tool"],
    "Rank": "ranking|(priority|urgency) rank",
    "Running on": "(now|currently) (running)? on|running at|(current|running)(machine|line|press)",
    "Hold": "(is)? on hold (yn)?|hold (flag|yn)|held, blocked",
}
LINES = {
    "Line": f"{_LINE}, name, code|id",
    "Speed": "(relative|line|machine) speed|speed factor, factor|efficiency",
    "Running cost": "(running|machine|line|hourly)?(costs?|rate)(per)?(hour|hr|h)"
    "|running costs|hourly (cost|rate)|machine (cost|rate), cost|rate",
    "Set up for": "(currently)? set (up)? for|(current|last|running)(product|part|item|sku|setup)"
    "|(now|currently) running|running now, running|setup|loaded",
    "Free from": "(free|available|ready)(from|at|on|after)|busy (until|till)|next free",
    "Group": "(machine|line|resource|work cent(er|re)) group|group name, pool",
    "Count": "(number|no) of (machines|lines|presses|stations)|(machine|line) count, qty|quantity",
    **_STAFF,
}
ROUTES = {
    "Product": _PRODUCT,
    "Step": f"steps|(step|op<|oper|oprn|opn>|operation|op seq){_NO}|op<(e?r)?> seq"
    f"|seq(uence)?{_NO}?<|(route|routing|process|operation)(step|seq|sequence){_NO}?>,"
    " op<|oper|oprn>, operation|stage<|(operation)? activity(no|number)?, process|task>",
    "Line": f"{_LINE}<, (wc|work cent(er|re)) (or)? vendor|(resource|machine)(group|grp){_NO}?>",
    "Labour": _LABOUR,
    "Rate": f"{_RATE}, speed|output|throughput<|rate (kg|[upcb])ph>",
    "Order": f"{_WORKS_ORDER}, (sales)? order {_NO}|sales order, job {_NO}?",
    "Total hours": _TOTAL_HOURS,
    "Done": _DONE,
    "Setup": _SETUP,
    "Wait": ", (wait|waiting|dry|drying|cool|cooling|cure|curing|move|transport|transit)"
    "(time|hours|hrs|days)(after)?|wait after",
    "Description": "(step|op|operation)(description|desc|text)",
    "Base quantity": ITEMS["Base quantity"],
    **_STAFF,
}
EXCEPTIONS = {
    "Line": _LINE,
    "From": f"(from|{_FROM})(date|day)?(time)?|date from|first day",
    "To": f"(to|{_TO})(date|day)?(time)?|date to|last day",
    "Kind": "type|status|state|open (or)? closed",
}
PINS = {
    "Order": f"<(order|job|work order|wo)({_NO})?>",
    "Step": f"(step|op|operation)({_NO})?",
    "Line": _LINE,
    "Start": f"(from|{_FROM})(date|day)?(time|at)?",
}
_HOW_MANY = "qty|quantity|number|count|available|(qty|quantity|number) available"
CREWS = {
    "Crew": f"crews|{_CREW}|role, (resource|group|pool|department)(name)?, name",
    "Size": f"(crew|team) size|{_PEOPLE} (per|on|each) shift, ((number|no) of)? {_PEOPLE}"
    f"|head count|manning|fte|{_HOW_MANY}|capacity",
}
TOOLS = {
    "Tool": f"tools|{ITEMS['Tool']}|mou?lds|dies, name|code|id",
    "Count": f"{_HOW_MANY}|copies|sets|owned|(number|no) of (tools|mou?lds|dies|copies|sets)",
}
_NAMED = f"(item|part|product|sku|material|article)?({_NO}|name)?"
_COMPONENT = f"(components?|comp|child|ingredient|raw material|rm|bought|purchased){_NAMED}"
_MATERIAL = f"(materials?|resin)({_NO}|name)?"
_ANY_ITEM = f"(product|item|part|sku|article|stock){_NO}|product|item|part|sku|article|pn"
_MEASURE = "(kgs?|g|grams?|t|tonnes|lbs?|l|ml|lit(re|er)s|m|mm|met(re|er)s)"
_AMOUNT = f"(qty|quantity|amount|{_MEASURE})"
_UNIT = "(base|stock|stocking|component|comp|order|purchase)?(uom|um|unit|unit of measure)|units"
COMPONENTS = {
    "Product": f"(parent|assembly|finished (goods?)?|fg|end|bom|header){_NAMED},"
    f" product({_NO}|name), {_ANY_ITEM}|recipe",
    "Component": f"{_COMPONENT}|komponente, {_MATERIAL}",
    "Per piece": f"(component|comp|bom)?({_AMOUNT}|usage|consumption)(qty)?"
    f"(per (assembly|parent|product)?|{_EACH}){_MEASURE}?|per 1000?,"
    f" (component|comp|child|bom|required|unit)?(qty|quantity|amount|usage|consumption)"
    f"(required|reqd?|used|needed)?{_MEASURE}?|menge",
    "Step": f"(step|op|operation|op seq|operation seq(uence)?|routing step){_NO}?",
    "Unit": _UNIT,
    "Base quantity": "(base|parent|bom base|batch|output)(qty|quantity)|batch size|basismenge",
    "Scrap %": "(component|comp)?(scrap|waste|wastage)(pct|percent|percentage|rate|allowance)?",
}
#: Headers for what is here now.
IN_STOCK = (
    f"{_AMOUNT}?(on hand|in stock){_AMOUNT}?|qoh|soh|bestand"
    f"|(current|opening|physical|closing)?(stock|inventory)(on hand|level|balance|{_AMOUNT})?"
)
_FREE = f"(free|available|unrestricted)(stock|inventory|{_AMOUNT})?|{_AMOUNT}(free|available)"
_SUPPLIED = f"{_COMPONENT}, {_MATERIAL}, {_ANY_ITEM}, code|name"
_TO_COME = f"({_LEFT}|balance|undelivered|due in|on order|to (come|receive|be delivered))"
STOCK = {
    "Component": _SUPPLIED,
    "Quantity": f"{_FREE}, {IN_STOCK}, {_AMOUNT}|balance|menge",
    "Unit": _UNIT,
}
DELIVERIES = {
    "Component": _SUPPLIED,
    "Quantity": f"{_TO_COME}{_AMOUNT}?|{_AMOUNT}({_TO_COME}|due),"
    f" (order|ordered|po|delivery|scheduled|expected)?{_AMOUNT}(ordered|expected)?|ordered|menge,"
    f" {_FREE}, {IN_STOCK}",
    "Date": f"eta(date)?|(expected|confirmed|arrival)(delivery|receipt|arrival)?{_DATE}?|arrives,"
    f" promised?(delivery)?{_DATE}?, due{_DATE}?|date due|delivery|liefertermin"
    f"|(planned|scheduled)?(delivery|del|receipt){_DATE}|available (from|on),"
    f" (required|requested|need){_DATE}+",
    "Unit": _UNIT,
    "Received": f"(already)?(received|delivered|recd|rcvd){_AMOUNT}?(to date)?"
    f"|{_AMOUNT}(received|delivered|recd|rcvd)",
}
CHANGEOVERS = {
    "From": "from(product|family|item|sku|part|group|mou?ld|tool)|(product|family)from|previous",
    "To": "to(product|family|item|sku|part|group|mou?ld|tool)|(product|family)to|next",
    "Hours": "(changeover|change|setup|wash|clean|cleaning|cip)?"
    "(time|duration|hours|hrs|h|minutes|mins?|seconds|secs?)?",
    "Line": _LINE,
}
FROZEN = {"Frozen": f"frozen[a-z]*|jobs?|orders?|products?|sku|item|(job|order){_NO}"}
RESOURCES = {
    "Resource": "resources|resource name, name",
    "Available": "(amount|qty|quantity) available|limit|capacity|(in)? stock|amount|qty|quantity",
}
_BREAK = "(break|lunch|lunch break|pause)"
_SPAN = "(shift|morning|afternoon|evening|night|am|pm|first|second|third|1st|2nd|3rd)?\\d?"
SHIFTS = {
    "Weekday": "(week|working|work)? days?|day of (the)? week|from day|day from|first day"
    "|(wochen)?tage?|jours?|d[ií]as?|giorno|dag|dzień",
    "Last weekday": "to day|day to|last day|until day",
    "From": f"{_SPAN}(from|opens?|in|{_FROM})(time|at|hour)?\\d?|time from",
    "To": f"{_SPAN}(to|closes?|out|stop|{_TO})(time|at|hour)?\\d?|time to",
    "Hours": "(shift|working|work|opening|open|total)?(hours|hrs|times?|duration|length)|from to"
    "|shift\\d|morning|afternoon|night|early|late|(arbeits)?zeit(en)?|horaires?|h?orario",
    "Break": f"{_BREAK}(s|times?|hours|minutes|mins?|length|duration)?\\d?",
    "Break from": f"{_BREAK}\\d?(from|out|{_FROM})\\d?",
    "Break to": f"{_BREAK}\\d?(to|in|back|{_TO})\\d?",
    "Line": _LINE,
}
_CLOSED = "(closed|closure|shutdown|holidays?)?"
HOLIDAYS = {
    "Date": f"{_CLOSED}(date)?(from|first|{_FROM})(date|day)?(off|closed)?"
    "|dates?|day|datum|fecha|data"
    "|[a-z]*(holiday|closed|shutdown|nonworking|daysoff)(s|dates?|days?)?(20\\d\\d)?",
    "To": f"{_CLOSED}(date)?(to|last|{_TO})(date|day)?(off|closed)?(incl|inclusive)?",
    "Days": "(number of|no of)? days|duration|length",
}

#: Headers that mean a column only if they have a unit of time, as "Run (min)" has.
IF_TIMED = {"Labour": "run|work|processing|machining", "Setup": "change ?over|set"}

#: What a header such as "Cases/hour" counts, if it is surely an output, and if it is surely none.
GOODS = (
    r"(pieces?|pcs?|parts?|units?|items?|cases?|qty|quantity|each|ea|kg|lit(re|er)s|output"
    r"|capacity|per)\b"
)
NOT_GOODS = r"kw|energy|power|water|gas|scrap|waste|demand|sales|usage|material|shots|cycles"

_LABEL = (
    r"(desc|descr|descri[pcz]\w+|designation|name|notes?|comments?|remarks?|memo|text|reason|why"
    r"|cust|customer|client\w?|buyer|contact|salesperson|(sold|ship|bill) to( party)?|address"
    r"|street|city|town|post ?code|zip|country|phone|e ?mail|po|purchase order|drawing|dwg|rev"
    r"|revision|ref|reference|ean|barcode|department|dept|(created|entered) by|kunden?(nr|name)?"
    r"|\w*bezeichnung|kurztext|bemerkung|grund|bin|(storage )?location"
    r"|désignation|libellé|klant|omschrijving|sales ?rep)"
)
_ABOUT = (
    r"(no|nr|num|number|id|code|s|\d|short|long|order|sales|delivery|shipping|product|item|part|sku"
    r"|material|article|holiday|shift|operation|op|step|line|machine|work cent(er|re)|resource)"
)
#: The words of a header that only describes its row, in any table and in each.
DESCRIBES = f"({_ABOUT} )*{_LABEL}( {_LABEL}| {_ABOUT})*"
_SUPPLIER = "(supplier|vendor)( name| no| number| code)?|(component|comp) desc(ription)?"
LABELS = {
    "Lines": "type|area|site|make|model|id",
    "Routes": "operation|process",
    "Exceptions": "occasion|event",
    "Pins": "product|by",
    "Crews": "members",
    "Components": "(component|child|parent|comp) desc(ription)?|(bom )?(pos|position|line)( no)?",
    "Stock": f"{_SUPPLIER}|warehouse|(lot|batch)( no| number)?",
    "Deliveries": f"{_SUPPLIER}|(po|order|line|po line)( no| number)?|(po|order) date",
    "Changeovers": "type|wash",
    "Resources": "unit|uom",
    "Frozen": "position",
    "Shifts": "shift|schicht|crew|team",
    "Holidays": "holidays?|shutdown|occasion|event|what|(week)?day",
}
#: Headers that may number the rows of one order.
POSITION = f"(order|so)?(line|item|pos|position){_NO}?"
#: Values that are offered for Leave out. A column is asked about whether it has them or not.
NOT_OPEN = r"^(?!not|un|part).*(cancel|closed|complete|done|finished|shipped|invoiced|teco|delet)"
#: The same for the whole of a remark.
STOPPED = r"(order )?(cancell?ed|closed|completed?|done|finished|shipped|(on )?hold|do not make)\W*"

#: Headers of Routes that tell whether a row's line can do its step.
CAPABLE = (
    "(is)?(capable|eligible|allowed|feasible|qualified|compatible|approved)"
    "|capability|eligibility|can(run|make|produce)"
)
#: Headers of Routes that tell which rows do not count, and the values that say so.
CANNOT_RUN = {f"{CAPABLE}|(is)?(active|enabled)": ("0", "no", "n", "false")}
_IS_COMPLETE = ("C", "Comp", "Complete", "Completed", "Done", "Finished", "Closed", "CNF")
#: The same for the steps of an order's own route that are behind it.
COMPLETE = {
    "(op|oper|operation|step|system)?(status|state)": _IS_COMPLETE,
    "(is|op|operation|step)?(completed?|finished|closed)": ("yes", "y", "true", "x"),
}
