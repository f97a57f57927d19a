using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>What links and exclusive groups make of a set of choices.</summary>
internal static class Families
{
    /// <summary>Turns off the rivals of chosen lots and the children of rejected ones. False where one of them was chosen.</summary>
    public static bool Propagate(Problem problem, Choice[] choices)
    {
        foreach (var k in problem.ChildrenFirst)
        {
            var lot = problem.Lots[k];
            if (choices[k] == Choice.On && lot is { Minimum: > 0, Parents: [var parent] } && choices[parent] == Choice.Open)
            {
                choices[parent] = Choice.On;
            }

            foreach (var rival in choices[k] == Choice.On ? lot.Rivals : [])
            {
                if (rival != k && !TurnOff(choices, rival))
                {
                    return false;
                }
            }
        }

        for (var index = problem.Lots.Length - 1; index >= 0; index--)
        {
            var k = problem.ChildrenFirst[index];
            if (problem.Lots[k].Parents is { } parents && !AnyLeft(choices, parents) && !TurnOff(choices, k))
            {
                return false;
            }
        }

        return true;
    }

    private static bool AnyLeft(Choice[] choices, int[] lots)
    {
        foreach (var lot in lots)
        {
            if (choices[lot] != Choice.Off)
            {
                return true;
            }
        }

        return false;
    }

    private static bool TurnOff(Choice[] choices, int lot)
    {
        var free = choices[lot] != Choice.On;
        choices[lot] = Choice.Off;
        return free;
    }
}
