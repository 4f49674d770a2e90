"""The examples that `pcsched new` can make."""

from pcsched_xl.template.examples.crews import crews
from pcsched_xl.template.examples.jobs import jobs
from pcsched_xl.template.examples.orders import orders
from pcsched_xl.template.examples.paper import paper
from pcsched_xl.template.examples.plant import plant
from pcsched_xl.template.examples.shop import shop

__all__ = ["EXAMPLES", "paper"]

EXAMPLES = {
    "paper": paper,
    "plant": plant,
    "orders": orders,
    "shop": shop,
    "jobs": jobs,
    "crews": crews,
}
