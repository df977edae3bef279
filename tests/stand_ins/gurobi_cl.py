"""Stands in for `gurobi_cl PARAMETER=VALUE... MODEL` with the real Gurobi library."""

import sys

import gurobipy


def main(arguments: list[str]) -> None:
    if arguments == ["--version"]:
        print("Gurobi Optimizer version", ".".join(map(str, gurobipy.gurobi.version())))
        return
    model = gurobipy.read(arguments[-1])
    for key, _, value in (argument.partition("=") for argument in arguments[:-1]):
        if key == "InputFile":
            model.read(value)
        else:
            model.setParam(key, value if key.endswith("File") else float(value))
    model.optimize()


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except gurobipy.GurobiError as error:
        sys.exit(f"Error {error.errno}: {error}")
