"""Commute-LC beside building the paper's repeater state directly. The search is random."""

from statistics import median

from measuring import print_machine, timed

from catalogue import plan_fusions, solve

CENTRE = r"Q??????R\zHkV_{?]??f?wwBb_?"

if __name__ == "__main__":
    print_machine()
    answer = solve(CENTRE)
    print(f"{answer.edges} edges -> {answer.mer_edges}, certified: {answer.certified}")
    seconds, runs = zip(*(timed(plan_fusions, answer, seed=seed) for seed in range(9)), strict=True)
    print(f"{median(seconds):.0f} s a run")
    for plans in zip(*runs, strict=True):
        savings = [plan.direct_resource_states / plan.resource_states for plan in plans]
        print(
            f"success {plans[0].p_success}: {median(p.resource_states for p in plans):.3g} states, "
            f"directly {median(p.direct_resource_states for p in plans):.3g}, "
            f"saving {median(savings):.3g} ({min(savings):.3g} to {max(savings):.3g})"
        )
