"""Study the capacity and the safety of moving block, as Markov chains."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from junctura.cli import options as opt
from junctura.cli.calculators import Figure, OptionalLayout, figure

Times = Annotated[
    list[str] | None,
    figure("S", "Give the probabilities after this time, such as '8 h'; repeat it for each."),
]
Line = Annotated[
    str | None,
    Option(metavar="ID", help="The line that holds this element: the most loaded unless told."),
]


def service(
    file: OptionalLayout = None,
    fitted_share: Annotated[Figure, figure("SHARE", "Trains fitted: 0.7 unless told.")] = None,
    moving_rate: Annotated[Figure, figure("/H", "1 over the moving-block interval.")] = None,
    fixed_rate: Annotated[Figure, figure("/H", "1 over the fixed-block interval.")] = None,
    arrival_rate: Annotated[Figure, figure("/H", "Trains that come: 6 unless told.")] = None,
    decision_rate: Annotated[
        Figure, figure("/H", "1 over the time to choose the mode: 360 unless told.")
    ] = None,
    fault_rate: Annotated[Figure, figure("/H", "Radio faults: 0.5 unless told.")] = None,
    recovery_rate: Annotated[
        Figure, figure("/H", "1 over the time run on sight: 6 unless told.")
    ] = None,
    lasting_share: Annotated[Figure, figure("SHARE", "Faults that last: 0.3 unless told.")] = None,
    after_fault: Annotated[
        str, Option(metavar="on-sight|fixed-block", help="How a train goes on after a fault.")
    ] = "on-sight",
    speed: Annotated[
        Figure, figure("KM/H", "With --braking and --train-length, in place of --moving-rate.")
    ] = None,
    braking: Annotated[Figure, figure("M/S2", "The train's braking rate.")] = None,
    train_length: Annotated[Figure, figure("M", "The train's length.")] = None,
    margin: Annotated[Figure, figure("M", "The gap left after braking: 100 unless told.")] = None,
    reaction_time: Annotated[Figure, figure("S", "Of system and driver: 12 unless told.")] = None,
    time: Times = None,
    variant: opt.Variant = None,
    line: Line = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Show capacity against the share of trains that are fitted."""
    from junctura.cli.console import open_layout, show
    from junctura.report.views import moving_block_service as view
    from junctura.studies.moving_block.service import assess_moving_block_service

    result = assess_moving_block_service(
        open_layout(file, output) if file else None,
        fitted_share=fitted_share,
        moving_rate=moving_rate,
        fixed_rate=fixed_rate,
        arrival_rate=arrival_rate,
        decision_rate=decision_rate,
        fault_rate=fault_rate,
        recovery_rate=recovery_rate,
        lasting_share=lasting_share,
        after_fault=after_fault,
        speed=speed,
        braking=braking,
        train_length=train_length,
        margin=margin,
        reaction_time=reaction_time,
        time=time or (),
        variant=variant,
        line=line,
    )
    show(result, view, format, output, plot)


def safety(
    failure_rate: Annotated[str, figure("/H", "Failures of every kind.")],
    fail_safe_share: Annotated[str, figure("SHARE", "The failures that are detected.")],
    repair_rate: Annotated[str, figure("/H", "1 over the time to mend a detected failure.")],
    critical_repair_rate: Annotated[str, figure("/H", "The same for an unseen failure.")],
    file: OptionalLayout = None,
    arrival_rate: Annotated[
        Figure, figure("/H", "Trains that come. Without it, the system is always at work.")
    ] = None,
    service_rate: Annotated[Figure, figure("/H", "1 over the time to serve a train.")] = None,
    resume_share: Annotated[
        Figure, figure("SHARE", "Repairs that lead back to work, not to waiting: 1 unless told.")
    ] = None,
    time: Times = None,
    variant: opt.Variant = None,
    line: Line = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Show the probability that train control has failed unseen."""
    from junctura.cli.console import open_layout, show
    from junctura.report.views import chain as view
    from junctura.studies.moving_block.safety import assess_moving_block_safety

    result = assess_moving_block_safety(
        open_layout(file, output) if file else None,
        failure_rate=failure_rate,
        fail_safe_share=fail_safe_share,
        repair_rate=repair_rate,
        critical_repair_rate=critical_repair_rate,
        arrival_rate=arrival_rate,
        service_rate=service_rate,
        resume_share=resume_share,
        time=time or (),
        variant=variant,
        line=line,
    )
    show(result, view, format, output, plot)


def chain(
    chain_file: Annotated[
        Path, Argument(metavar="FILE", help="YAML with `transitions: {up: {down: 0.001}, ...}`.")
    ],
    time: Times = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Solve a Markov chain of your own, with rates per hour."""
    from junctura.cli.console import protect, show
    from junctura.report.views import chain as view
    from junctura.studies.moving_block.safety import solve_chain

    protect([chain_file], output)
    show(solve_chain(chain_file, time=time or ()), view, format, output, plot)


GROUP = (service, safety, chain)
