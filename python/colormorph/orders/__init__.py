"""Orders: what makes one colour greater than another.

All are frozen, hashable and picklable, and check their arguments when made.
"""

from colormorph.orders._base import Order
from colormorph.orders._cascades import (
    AlphaModulus,
    BitMixing,
    Lexicographic,
    Luminance,
    Marginal,
    Marker,
    Quantized,
)
from colormorph.orders._lab import Spherical, Witte
from colormorph.orders._reduced import Distance, Key, PrincipalComponents, Supervised

__all__ = [
    "AlphaModulus",
    "BitMixing",
    "Distance",
    "Key",
    "Lexicographic",
    "Luminance",
    "Marginal",
    "Marker",
    "Order",
    "PrincipalComponents",
    "Quantized",
    "Spherical",
    "Supervised",
    "Witte",
]
