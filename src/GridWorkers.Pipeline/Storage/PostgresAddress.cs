using System.Data.Common;
using System.Text.RegularExpressions;
using Npgsql;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A database address: a URL or keywords as libpq takes them, or an Npgsql connection string.</summary>
/// <param name="Ignored">The settings in it that Npgsql has no counterpart for.</param>
internal sealed partial record PostgresAddress(NpgsqlConnectionStringBuilder Settings, IReadOnlyList<string> Ignored)
{
    /// <summary>Anything like a URL counts, so that a misspelt scheme never names a new SQLite file.</summary>
    public static bool Matches(string address) =>
        address.Contains("://", StringComparison.Ordinal) || KeywordForm().IsMatch(address);

    public static PostgresAddress Parse(string address) => Parse(address, Environment.GetEnvironmentVariable);

    /// <param name="variable">Reads the environment.</param>
    public static PostgresAddress Parse(string address, Func<string, string?> variable)
    {
        try
        {
            var ignored = new List<string>();
            var keywords = Keywords(address);
            LibpqVariables.RefuseImpossible(keywords, variable);
            var given = keywords is not null
                ? LibpqSettings.Translate(keywords, ignored)
                : new NpgsqlConnectionStringBuilder(address);
            ArgumentException.ThrowIfNullOrEmpty(given.Host);
            LibpqVariables.Fill(given, variable);
            LibpqTrust.Apply(given, variable);
            return new(WithDefaults(given), ignored);
        }
        catch (Exception exception)
            when (exception is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // The cause is left out because it may quote the password.
            throw new SettingsException(
                "The database address cannot be read. Write postgresql://user:password@host:5432/database, with "
                + "special characters percent-encoded, or an Npgsql string such as "
                + "Host=host;Username=user;Password=password;Database=database.");
        }
    }

    // A record would print its password.
    public override string ToString() => nameof(PostgresAddress);

    /// <summary>libpq's names and values, or null for an Npgsql string.</summary>
    private static Dictionary<string, string>? Keywords(string address)
    {
        if (!KeywordForm().IsMatch(address))
        {
            return FromUrl(address.Trim());
        }

        var spaced = SpacedKeywords().Match(address);
        var names = spaced.Groups["name"].Captures.Select(name => name.Value);
        var values = spaced.Groups["value"].Captures.Select(value => Escape().Replace(value.Value, "$1"));
        return spaced.Success ? names.Zip(values).ToDictionary() : null;
    }

    // System.Uri takes no list of hosts.
    private static Dictionary<string, string> FromUrl(string address)
    {
        var url = Url().Match(address) is { Success: true } match ? match.Groups : throw new FormatException();
        var keywords = new Dictionary<string, string>();
        foreach (var name in (string[])["user", "password", "dbname"])
        {
            if (url[name].Length > 0)
            {
                keywords[name] = Uri.UnescapeDataString(url[name].Value);
            }
        }

        var hosts = url["hosts"].Value.Split(',').Select(host => HostAndPort().Match(host)).ToList();
        keywords["host"] = hosts.TrueForAll(host => host.Success)
            ? string.Join(',', hosts.Select(host => Uri.UnescapeDataString(host.Groups["host"].Value)))
            : throw new FormatException();
        keywords["port"] = string.Join(',', hosts.Select(host => host.Groups["port"].Value));
        foreach (var pair in url["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = Array.ConvertAll(pair.Split('=', 2), Uri.UnescapeDataString);
            keywords[parts[0]] = parts[^1];
        }

        return keywords;
    }

    private static NpgsqlConnectionStringBuilder WithDefaults(NpgsqlConnectionStringBuilder given)
    {
        var all = new NpgsqlConnectionStringBuilder
        {
            ApplicationName = "gridworkers",
            MaxPoolSize = 16,
            MaxAutoPrepare = 40,
            AutoPrepareMinUsages = 2,
            NoResetOnClose = true,
            CommandTimeout = 120,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        var stated = new DbConnectionStringBuilder { ConnectionString = given.ConnectionString };
        foreach (string key in stated.Keys)
        {
            all[key] = stated[key];
        }

        // Of several hosts, workers need the one that takes writes. Of one, there is nothing to choose.
        var hasChoice = all.Host!.Contains(',');
        var isAny = all.TargetSessionAttributes is null or "any";
        all.TargetSessionAttributes = (hasChoice, isAny) switch
        {
            (false, _) => null,
            (true, true) => "prefer-primary",
            (true, false) => all.TargetSessionAttributes,
        };
        return all;
    }

    [GeneratedRegex(@"^\s*[A-Za-z][A-Za-z ]*=")]
    private static partial Regex KeywordForm();

    [GeneratedRegex(@"^(?:\s*(?<name>[a-z_]+)\s*=\s*(?:'(?<value>(?:[^'\\]|\\.)*)'|(?<value>[^\s';]+))(?:\s+|$)){2,}$")]
    private static partial Regex SpacedKeywords();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();

    [GeneratedRegex(
        @"^postgres(?:ql)?://(?:(?<user>[^:/?#@]*)(?::(?<password>[^/?#@]*))?@)?(?<hosts>[^/?#@]*)"
        + @"(?:/(?<dbname>[^?#]*))?(?:\?(?<query>[^#]*))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    [GeneratedRegex(@"^(?:\[(?<host>[^\]]+)\]|(?<host>[^:\[\]]*))(?::(?<port>\d*))?$")]
    private static partial Regex HostAndPort();
}
