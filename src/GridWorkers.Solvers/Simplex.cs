namespace GridWorkers.Solvers;

/// <summary>Solves a bounded program, and solves it again from its last basis after it has changed.</summary>
/// <remarks>
/// <code>
/// minimise cost·x  subject to  row low ≤ A·x ≤ row high,  low ≤ x ≤ high
/// </code>
/// The duals y give the reduced costs, cost − Aᵀy. New bounds and rows leave y feasible, so the dual simplex goes on
/// from where it was.
/// </remarks>
public sealed class Simplex : IDisposable
{
    /// <summary>HiGHS's own default.</summary>
    public const double Tolerance = 1e-7;

    private readonly LinearProgram program;
    private readonly HighsModel model;
    private bool isStrict;

    /// <param name="presolve">Pays where a program is solved once and much of it is fixed.</param>
    public Simplex(LinearProgram program, bool presolve = false)
    {
        this.program = program;
        model = new HighsModel(program);
        model.Set("presolve", presolve ? "on" : "off");

        // Steepest edge throughout: HiGHS may otherwise turn to Devex, which takes ten times as long on a large market.
        model.Set("simplex_dual_edge_weight_strategy", "2");
        model.Set("dual_feasibility_tolerance", 1e-9);

        // The usual perturbation is wider than the gaps between refined pieces, and undoing it takes thousands of
        // pivots.
        model.Set("dual_simplex_cost_perturbation_multiplier", 0.01);
    }

    public static Solution? SolveOnce(LinearProgram program, Deadline deadline)
    {
        using var simplex = new Simplex(program, presolve: program.RowCount > 200);
        return simplex.Solve(deadline);
    }

    /// <summary>Null where the program has no solution.</summary>
    /// <exception cref="DeadlineException">Time ran out.</exception>
    public Solution? Solve(Deadline deadline)
    {
        deadline.Check();
        if (program.ColumnCount == 0)
        {
            var holds = program.RowLow.All(low => low <= Tolerance) && program.RowHigh.All(high => high >= -Tolerance);
            return holds ? new(0, [], [], new double[program.RowCount]) : null;
        }

        model.Update();
        for (var attempt = 0; ; attempt++)
        {
            var status = model.Run(deadline);
            if (status is HighsModel.Optimal or HighsModel.Infeasible or HighsModel.UnboundedOrInfeasible)
            {
                return status == HighsModel.Optimal ? model.Read() : null;
            }

            deadline.Check();
            if (attempt == 2)
            {
                throw new SolverException(
                    $"The solver ended with status {status}. The model's numbers may span too many magnitudes.");
            }

            // A worn basis or a tight tolerance is the usual cause.
            Highs.ClearSolver(model.Handle);
            model.Set("presolve", attempt == 0 ? "on" : "off");
            model.Set("dual_feasibility_tolerance", Tolerance);
            model.Set("primal_feasibility_tolerance", Tolerance);
        }
    }

    /// <summary>Holds bounds and rows as tightly as HiGHS can from now on. False where it does so already.</summary>
    public bool BeStrict()
    {
        if (isStrict)
        {
            return false;
        }

        isStrict = true;
        model.Set("primal_feasibility_tolerance", 1e-10);
        return true;
    }

    /// <summary>Where none of the removed rows binds, the next solve goes on from this one.</summary>
    /// <returns>The new place of each row, and −1 for a removed one.</returns>
    public int[] RemoveRows(IEnumerable<int> rows) => model.RemoveRows([.. rows.Order()]);

    public void Dispose() => model.Dispose();
}
