using System.Runtime.InteropServices;

namespace GridWorkers.Solvers;

/// <summary>
/// A HiGHS instance that follows a <see cref="LinearProgram"/>: each run first hands over what has changed.
/// </summary>
internal sealed unsafe class HighsModel : IDisposable
{
    public const int Optimal = 7, Infeasible = 8, UnboundedOrInfeasible = 9;
    private const int Error = -1, SimplexInterrupt = 1, IntegerInterrupt = 6;

    private readonly LinearProgram program;
    private readonly List<double> cost = [], low = [], high = [];
    private GCHandle self;
    private Deadline deadline = Deadline.Never;
    private int rows, entries;

    public HighsModel(LinearProgram program)
    {
        this.program = program;
        Handle = Highs.Create();
        self = GCHandle.Alloc(this);
        Set("output_flag", "false");
        Set("threads", "1");
        Set("small_matrix_value", 1e-12);
        Highs.SetCallback(Handle, &Poll, GCHandle.ToIntPtr(self));
        Highs.StartCallback(Handle, SimplexInterrupt);
        Highs.StartCallback(Handle, IntegerInterrupt);
    }

    public nint Handle { get; }

    public void Set(string option, string value) => Check(Highs.SetOption(Handle, option, value));

    public void Set(string option, double value) => Check(Highs.SetOption(Handle, option, value));

    /// <summary>The model status.</summary>
    public int Run(Deadline until)
    {
        deadline = until;

        // The time limit counts over all runs unless the clocks are reset. Not every phase polls the callback.
        Highs.ZeroClocks(Handle);
        Set("time_limit", until.SecondsLeft + 1e-3);
        Highs.Run(Handle);
        return Highs.ModelStatus(Handle);
    }

    public Solution Read()
    {
        double[] value = new double[cost.Count], reduced = new double[cost.Count], dual = new double[rows];
        Highs.GetSolution(Handle, value, reduced, new double[rows], dual);
        Highs.GetInfo(Handle, "objective_function_value", out double objective);
        return new(objective, value, reduced, dual);
    }

    public void Update()
    {
        UpdateColumns();
        var first = cost.Count;
        if (program.ColumnCount > first)
        {
            var added = PackedEntries.ByColumn(program, entries, first, rows);
            Check(Highs.AddColumns(
                Handle,
                program.ColumnCount - first,
                From(program.Cost, first),
                From(program.Low, first),
                From(program.High, first),
                added.Count, added.Start, added.Index, added.Value));
            cost.AddRange(From(program.Cost, first));
            low.AddRange(From(program.Low, first));
            high.AddRange(From(program.High, first));
        }

        if (program.RowCount > rows)
        {
            var added = PackedEntries.ByRow(program, entries, rows);
            Check(Highs.AddRows(
                Handle, program.RowCount - rows, From(program.RowLow, rows), From(program.RowHigh, rows),
                added.Count, added.Start, added.Index, added.Value));
        }

        rows = program.RowCount;
        entries = program.Entries.Count;
    }

    /// <inheritdoc cref="LinearProgram.RemoveRows"/>
    public int[] RemoveRows(int[] removed)
    {
        Update();
        Check(Highs.DeleteRows(Handle, removed.Length, removed));
        var places = program.RemoveRows(removed);
        rows = program.RowCount;
        entries = program.Entries.Count;
        return places;
    }

    public void Dispose()
    {
        if (self.IsAllocated)
        {
            Highs.Destroy(Handle);
            self.Free();
        }
    }

    private static Span<double> From(List<double> list, int first) => CollectionsMarshal.AsSpan(list)[first..];

    private static void Check(int status)
    {
        if (status == Error)
        {
            throw new SolverException("The solver refused the model: its numbers are too large.");
        }
    }

    [UnmanagedCallersOnly]
    private static void Poll(int type, byte* message, void* output, int* interrupt, nint state) =>
        *interrupt = ((HighsModel)GCHandle.FromIntPtr(state).Target!).deadline.HasPassed ? 1 : 0;

    private static List<int> CopyChanges(List<double> known, List<double> wanted)
    {
        var changed = new List<int>();
        Span<double> before = From(known, 0), after = From(wanted, 0);
        for (var column = 0; column < before.Length; column++)
        {
            if (before[column] != after[column])
            {
                before[column] = after[column];
                changed.Add(column);
            }
        }

        return changed;
    }

    private void UpdateColumns()
    {
        if (CopyChanges(low, program.Low).Union(CopyChanges(high, program.High)).ToArray() is [_, ..] moved)
        {
            Check(Highs.ChangeBounds(
                Handle,
                moved.Length,
                moved,
                Array.ConvertAll(moved, j => low[j]),
                Array.ConvertAll(moved, j => high[j])));
        }

        if (CopyChanges(cost, program.Cost).ToArray() is [_, ..] repriced)
        {
            Check(Highs.ChangeCosts(Handle, repriced.Length, repriced, Array.ConvertAll(repriced, j => cost[j])));
        }
    }
}
