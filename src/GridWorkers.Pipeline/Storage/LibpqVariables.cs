using Npgsql;

namespace GridWorkers.Pipeline.Storage;

/// <summary>libpq's variables that bear on what is trusted. Each counts only where the address is silent.</summary>
internal static class LibpqVariables
{
    /// <summary>The first variable for a setting wins.</summary>
    private static readonly (string Variable, string Keyword, string Setting)[] Honoured =
    [
        ("PGSSLMODE", "sslmode", "SSL Mode"),
        ("PGREQUIRESSL", "requiressl", "SSL Mode"),
        ("PGSSLROOTCERT", "sslrootcert", "Root Certificate"),
        ("PGSSLCERT", "sslcert", "SSL Certificate"),
        ("PGSSLKEY", "sslkey", "SSL Key"),
        ("PGSSLNEGOTIATION", "sslnegotiation", "SSL Negotiation"),
        ("PGCHANNELBINDING", "channel_binding", "Channel Binding"),
        ("PGGSSENCMODE", "gssencmode", "GSS Encryption Mode"),
        ("PGKRBSRVNAME", "krbsrvname", "Kerberos Service Name"),
        ("PGREQUIREAUTH", "require_auth", "Require Auth"),
    ];

    /// <summary>What Npgsql cannot do, and the values that demand nothing of it.</summary>
    private static readonly (string Variable, string Keyword, string[] Harmless)[] Refused =
    [
        ("PGSSLCRL", "sslcrl", []),
        ("PGSSLCRLDIR", "sslcrldir", []),
        ("PGSSLCERTMODE", "sslcertmode", ["allow"]),
        ("PGSSLMINPROTOCOLVERSION", "ssl_min_protocol_version", ["TLSv1", "TLSv1.1", "TLSv1.2"]),
        ("PGSSLMAXPROTOCOLVERSION", "ssl_max_protocol_version", ["TLSv1.3"]),
        ("PGREQUIREPEER", "requirepeer", []),
        ("PGHOSTADDR", "hostaddr", []),

        // A service's file can hold any of the others.
        ("PGSERVICE", "service", []),
    ];

    /// <summary>Takes the keywords that Npgsql lacks out of an address, and throws if one is demanded.</summary>
    public static void RefuseImpossible(Dictionary<string, string>? keywords, Func<string, string?> variable)
    {
        foreach (var (name, keyword, harmless) in Refused)
        {
            string? stated = null;
            keywords?.Remove(keyword, out stated);
            if ((stated ?? variable(name)) is [_, ..] value && !harmless.Contains(value))
            {
                var source = stated is null ? name : $"{keyword} in the database address";
                throw new SettingsException($"{source} demands what GridWorkers cannot do. Remove it to connect.");
            }
        }
    }

    public static void Fill(NpgsqlConnectionStringBuilder settings, Func<string, string?> variable)
    {
        foreach (var (name, keyword, setting) in Honoured)
        {
            if (settings.ShouldSerialize(setting) || variable(name) is not [_, ..] value)
            {
                continue;
            }

            try
            {
                LibpqSettings.Set(settings, keyword, value);
            }
            catch (ArgumentException)
            {
                throw new SettingsException($"{name} has a value that {keyword} does not take.");
            }
        }
    }
}
