"""The error that only campaigns raise."""

from catalogue.core.errors import MerError


class CampaignError(MerError):
    """Ray cannot be started or reached, or a worker is unfit to compute."""
