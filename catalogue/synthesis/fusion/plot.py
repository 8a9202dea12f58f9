"""The costs of fusion plans, through the MER and directly."""

from pathlib import Path

from matplotlib.figure import Figure

from catalogue.synthesis.fusion.planning import FusionPlan


def write_plot(plans: list[FusionPlan], path: Path) -> None:
    plans = sorted(plans, key=lambda plan: plan.p_success)
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    sides = (
        ("direct_", f"Directly ({plans[0].edges} central edges)", "o-", "#D55E00"),
        ("", f"Commute-LC ({plans[0].mer_edges} central edges)", "s-", "#0072B2"),
    )
    for axes, cost in zip(figure.subplots(1, 2), ("resource_states", "fusions"), strict=True):
        for prefix, label, style, colour in sides:
            costs = [getattr(plan, prefix + cost) for plan in plans]
            axes.plot([plan.p_success for plan in plans], costs, style, color=colour, label=label)
        axes.set_yscale("log" if all(costs) else "linear")
        axes.set_xlabel("Fusion success probability")
        axes.set_ylabel(f"Expected {cost.replace('_', ' ')}")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=120)
