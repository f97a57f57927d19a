using System.Globalization;
using GridWorkers.Decoding;
using Npgsql;

namespace GridWorkers.Pipeline.Storage;

/// <summary>Turns the settings of libpq, and those that hosted databases add to their URLs, into Npgsql's.</summary>
internal static class LibpqSettings
{
    private static readonly Dictionary<string, string> Renamed = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslnegotiation"] = "SSL Negotiation",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["channel_binding"] = "Channel Binding",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["target_session_attrs"] = "Target Session Attributes",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
        ["connection_limit"] = "Maximum Pool Size",
        ["schema"] = "Search Path",
        ["currentSchema"] = "Search Path",
    };

    private static readonly (string Libpq, string Npgsql)[] LoginMethods =
    [
        ("password", "Password"), ("md5", "MD5"), ("gss", "GSS"), ("sspi", "SSPI"), ("scram-sha-256", "ScramSHA256"),
        ("none", "None"),
    ];

    /// <summary>None of these bears on what is trusted or stored.</summary>
    private static readonly string[] Unsupported =
    [
        "keepalives_count", "tcp_user_timeout", "fallback_application_name", "client_encoding", "sslcompression",
        "sslsni", "pool_timeout", "supa", "uselibpqcompat",
    ];

    public static NpgsqlConnectionStringBuilder Translate(Dictionary<string, string> keywords, List<string> ignored)
    {
        var settings = new NpgsqlConnectionStringBuilder();
        foreach (var (name, value) in keywords.Where(keyword => keyword.Key is not ("host" or "port")))
        {
            if (Unsupported.Contains(name))
            {
                ignored.Add(name);
            }
            else
            {
                Set(settings, name, value);
            }
        }

        SetHosts(settings, keywords.GetValueOrDefault("host", ""), keywords.GetValueOrDefault("port", ""));
        return settings;
    }

    public static void Set(NpgsqlConnectionStringBuilder settings, string name, string value)
    {
        var isOn = value is not ("0" or "false" or "disable");
        switch (name)
        {
            case "sslmode":
                settings["SSL Mode"] = value.Replace("-", "");
                break;
            case "require_auth":
                settings.RequireAuth = LoginMethods.Aggregate(
                    value, (text, method) => text.Replace(method.Libpq, method.Npgsql));
                break;
            case "requiressl":
                settings.SslMode = value.StartsWith('1') ? SslMode.Require : settings.SslMode;
                break;
            case "ssl":
                settings.SslMode = isOn ? SslMode.Require : SslMode.Disable;
                break;
            case "keepalives":
                settings.TcpKeepAlive = isOn;
                break;
            case "load_balance_hosts":
                settings.LoadBalanceHosts = isOn;
                break;
            case "pgbouncer":
                // The store finds a pooler by itself.
                break;
            default:
                var key = Renamed.GetValueOrDefault(name, name);
                settings[key] = settings.ContainsKey(key) ? value : throw Unknown(name);
                break;
        }
    }

    private static void SetHosts(NpgsqlConnectionStringBuilder settings, string hostList, string portList)
    {
        var hosts = hostList.Split(',');
        var ports = portList.Split(',');
        int PortOf(int host) => (ports.Length == 1 ? ports[0] : ports.ElementAtOrDefault(host)) is [_, ..] port
            ? ushort.Parse(port, CultureInfo.InvariantCulture)
            : NpgsqlConnection.DefaultPort;
        string WithPort(string host, int index) =>
            host.Contains(':') ? $"[{host}]:{PortOf(index)}" : $"{host}:{PortOf(index)}";

        settings.Host = hosts.Length == 1 ? hosts[0] : string.Join(',', hosts.Select(WithPort));
        settings.Port = PortOf(0);
    }

    private static SettingsException Unknown(string name) =>
        new($"The database address has a setting that is not known: {UserText.Quote(name)}.");
}
