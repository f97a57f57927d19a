namespace GridWorkers.Solvers;

/// <summary>An optimum. A dual is the rise in cost per unit by which its row's limit rises.</summary>
public sealed record Solution(double Objective, double[] Value, double[] ReducedCost, double[] Dual);

/// <param name="Value">The best solution found, or null.</param>
/// <param name="Bound">No solution costs less. Infinite where there is none.</param>
public sealed record IntegerSolution(double[]? Value, double Bound);

/// <summary>The solver gave neither an optimum nor a proof that there is none.</summary>
public sealed class SolverException(string message) : Exception(message);
