from ralb.solvers import Line, Problem


def peak_power(problem: Problem, line: Line) -> float:
    """The kW at the start of a cycle, when every robot that has a task is at work."""
    power = dict(zip(problem.instance.robots, problem.instance.power or (), strict=True))
    return sum(power[one.robot] for one in line.stations if one.tasks or one.exit_tasks)
