using System.Runtime;

namespace GridWorkers.Cli;

/// <summary>
/// Lets another core load and compile the methods that the same command needed last time. The runtime rewrites such a
/// list in place and trusts what it reads, so each process works on a copy of its own.
/// </summary>
internal sealed class StartupProfile(string shared, string own)
{
    /// <summary>Null where there is no command, or no folder to keep its list in.</summary>
    public static StartupProfile? Start(string[] arguments)
    {
        var isCommand = arguments is [[_, ..] verb, ..] && verb.All(char.IsAsciiLetterLower);
        if (!isCommand || arguments.Any(argument => argument is "--help" or "-h") || Folder() is not { } folder)
        {
            return null;
        }

        var shared = Path.Combine(folder, $"{arguments[0]}.profile");
        var own = Path.Combine(folder, Path.GetRandomFileName());
        var isStarted = Try(() =>
        {
            Directory.CreateDirectory(folder);
            if (File.Exists(shared))
            {
                File.Copy(shared, own);
            }

            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(Path.GetFileName(own));
            File.Delete(own);
        });
        return isStarted ? new(shared, own) : null;
    }

    /// <param name="isTypical">Whether the command ran to its end, so that its list is worth keeping.</param>
    public void Stop(bool isTypical) => Try(() =>
    {
        ProfileOptimization.StartProfile(null);
        if (isTypical)
        {
            File.Move(own, shared, overwrite: true);
        }

        File.Delete(own);
    });

    private static string? Folder()
    {
        var cache = Environment.GetEnvironmentVariable(OperatingSystem.IsWindows() ? "LOCALAPPDATA" : "XDG_CACHE_HOME");
        if (!Path.IsPathRooted(cache))
        {
            cache = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache");
        }

        return Path.IsPathRooted(cache) ? Path.Combine(cache, "gridworkers") : null;
    }

    // A folder that cannot be written costs only time.
    private static bool Try(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
