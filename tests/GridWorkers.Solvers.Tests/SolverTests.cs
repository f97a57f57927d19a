using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Solvers.Tests;

public sealed class SolverTests
{
    // Two plants at 10 and 30 meet a demand of 8; the cheap one makes at most 5.
    private static LinearProgram Plants()
    {
        var program = new LinearProgram();
        program.AddRow(8, 8, new(program.AddColumn(10, 0, 5), 1), new(program.AddColumn(30, 0, 10), 1));
        return program;
    }

    [Fact]
    public void The_dual_is_the_marginal_price()
    {
        var solution = Simplex.SolveOnce(Plants(), Deadline.Never)!;
        Assert.Equal([5, 3], solution.Value);
        Assert.Equal((140, 30, -20), (solution.Objective, solution.Dual[0], solution.ReducedCost[0]));
    }

    [Fact]
    public void A_removed_row_binds_no_more_and_the_rows_after_it_move_up()
    {
        var program = Plants();
        var tight = program.AddRow(-Infinity, 1, new Term(0, 1));
        var loose = program.AddRow(-Infinity, 4, new Term(0, 1));
        using var simplex = new Simplex(program);
        Assert.Equal([1, 7], simplex.Solve(Deadline.Never)!.Value);
        var places = simplex.RemoveRows([tight]);
        program.AddColumn(20, 0, 1, new Term(0, 1));
        var solution = simplex.Solve(Deadline.Never)!;
        Assert.Equal([4, 3, 1], solution.Value);
        Assert.Equal(-20, solution.Dual[places[loose]]);
    }

    [Fact]
    public void A_program_is_solved_again_after_it_grows_and_changes()
    {
        var program = Plants();
        using var simplex = new Simplex(program);
        simplex.Solve(Deadline.Never);
        var third = program.AddColumn(20, 0, 10, new Term(0, 1));
        program.AddRow(-Infinity, 4, new(third, 1), new(third, 1));
        program.Bound(0, 0, 1);
        Assert.Equal([1, 5, 2], simplex.Solve(Deadline.Never)!.Value);
        program.Bound(1, 0, 1);
        Assert.Null(simplex.Solve(Deadline.Never));
    }

    [Fact]
    public void A_passed_deadline_ends_a_solve() =>
        Assert.Throws<DeadlineException>(
            () => Simplex.SolveOnce(Plants(), new Deadline(60, new CancellationToken(canceled: true))));

    [Fact]
    public void Quadratic_costs_end_with_equal_marginal_costs()
    {
        var program = new LinearProgram();
        var costs = new QuadraticCosts(program, 1e-7);
        var row = program.AddRow(700, 700);
        foreach (var curvature in new[] { 1.0, 2, 4 })
        {
            costs.Add(program.AddColumn(10, 0, 1000, new Term(row, 1)), 0, curvature, 0, 1000);
        }

        using var simplex = new Simplex(program);
        var solution = costs.Solve(simplex, Deadline.Never)!;
        Assert.Equal(410, solution.Dual[row], 1e-6);
        Assert.Equal(400, solution.Value[0], 1e-6);
    }

    [Fact]
    public void An_integer_program_gives_its_optimum_and_bound()
    {
        var program = new LinearProgram();
        var row = program.AddRow(-Infinity, 10);
        (double Cost, double Weight)[] goods = [(-7, 6), (-5, 5), (-5, 5)];
        int[] items = [.. goods.Select(good => program.AddColumn(good.Cost, 0, 1, new Term(row, good.Weight)))];
        var (value, bound) = new IntegerProgram(program, items).Solve(Deadline.Never);
        Assert.Equal([0, 1, 1], value!.Select(x => Math.Round(x)));
        Assert.Equal(-10, bound, 1e-6);
    }

    [Fact]
    public void An_integer_program_agrees_with_trying_every_point() =>
        Assert.All(Enumerable.Range(0, 60 * TestScale.Factor), seed =>
        {
            var random = new Random(seed);
            var program = new LinearProgram();
            int[] columns = [.. Enumerable.Range(0, 8).Select(_ => program.AddColumn(random.Next(-9, 10), 0, 1))];
            var points = Enumerable.Range(0, 1 << columns.Length).ToList();
            for (var row = 0; row < 3; row++)
            {
                Term[] terms = [.. columns.Select(column => new Term(column, random.Next(-5, 6)))];
                var low = random.Next(-6, 6);
                var high = low + random.Next(4);
                program.AddRow(low, high, terms);
                points.RemoveAll(point => terms.Sum(term => term.Value * ((point >> term.Index) & 1)) is var sum
                    && (sum < low || sum > high));
            }

            var costs = points.Select(point => columns.Sum(column => program.Cost[column] * ((point >> column) & 1)));
            var (value, bound) = new IntegerProgram(program, columns).Solve(Deadline.Never);
            Assert.Equal(points.Count == 0, value is null);
            Assert.Equal(costs.Append(Infinity).Min(), bound, 1e-6);
        });

    [Fact]
    public void The_duals_of_a_solution_at_a_corner_are_a_range()
    {
        var duals = Faces.Duals(Plants(), [5, 0]);
        Assert.Equal((10, 30), (duals.Low[0], duals.High[0]));
    }
}
