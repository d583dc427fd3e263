"""The paper's parameter sets, and the means to judge its claims."""

from pdca.replication.claims import Claim
from pdca.replication.experiments import F0, PAYOFFS, Estimate, ensemble, estimate, late, share

__all__ = ["F0", "PAYOFFS", "Claim", "Estimate", "ensemble", "estimate", "late", "share"]
