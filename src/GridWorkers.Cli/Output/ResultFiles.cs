namespace GridWorkers.Cli.Output;

/// <summary>Writes the files of <c>--out</c> and <c>--report</c>, if they were asked for, and names each.</summary>
internal static class ResultFiles
{
    public static void WriteCsv(this Terminal terminal, string? folder, Func<string, IReadOnlyList<string>> write)
    {
        foreach (var file in folder is null ? [] : write(folder))
        {
            terminal.Note($"Wrote {file}");
        }
    }

    public static void WriteHtml(this Terminal terminal, string? file, Action<TextWriter> write)
    {
        if (file is null)
        {
            return;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file))!);
        using (var html = new StreamWriter(file))
        {
            write(html);
        }

        terminal.Note($"Wrote {file}");
    }
}
