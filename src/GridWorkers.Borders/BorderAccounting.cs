using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Decoding;

namespace GridWorkers.Borders;

/// <summary>Sums line data to the borders between areas, as <c>gridworkers borders</c> does.</summary>
public static class BorderAccounting
{
    private static readonly JsonSerializerOptions Json = EngineInput.OptionsOf(BordersJson.Default);

    /// <summary>Each series is taken to six decimals, as in a message.</summary>
    public static Checked<BordersResult> Account(BorderRequest request)
    {
        ArgumentNullException.ThrowIfNull(request);
        return Account(EngineInput.Of(request, Json, Locate));
    }

    public static Checked<BordersResult> Account(FileInput<BorderRequest> files) => Account(files.Input);

    private static Checked<BordersResult> Account(EngineInput input) =>
        input.Run(BorderDecoder.Decode, BorderEngine.Account);

    // The decoder spells these two as the columns of a file.
    private static string? Locate(string path) => path.StartsWith("lines[", StringComparison.Ordinal)
        ? path.Replace("node_from", "nodeFrom").Replace("node_to", "nodeTo")
        : null;
}
