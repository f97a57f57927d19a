using Npgsql;

namespace GridWorkers.Pipeline.Storage;

/// <summary>libpq's rules for when a server is checked, and against what. Npgsql's own are laxer.</summary>
internal static class LibpqTrust
{
    /// <summary>Afterwards a mode that verifies has its root file, or none for the system's certificates.</summary>
    public static void Apply(NpgsqlConnectionStringBuilder settings, Func<string, string?> variable)
    {
        if (settings.ChannelBinding == ChannelBinding.Require)
        {
            // No other login can be bound, and a server must not escape the check by asking for one.
            settings.RequireAuth = "ScramSHA256";
        }

        if (settings.Host!.Split(',').All(host => host is ['/' or '@', ..]))
        {
            // A Unix socket has no TLS.
            settings.SslMode = SslMode.Disable;
            settings.SslNegotiation = SslNegotiation.Postgres;
            return;
        }

        if (settings.RootCertificate == "system")
        {
            // Anybody can get a certificate from a public issuer, so the name must be checked too.
            settings.RootCertificate = null;
            settings.SslMode = SslMode.VerifyFull;
        }
        else if (settings.SslMode >= SslMode.Require)
        {
            ChooseRoot(settings, variable);
        }

        if (settings.SslNegotiation == SslNegotiation.Direct && settings.SslMode < SslMode.Require)
        {
            throw new SettingsException("sslnegotiation=direct needs sslmode=require, verify-ca or verify-full.");
        }

        if (settings.SslMode != SslMode.Disable)
        {
            RequireReadable("sslcert", settings.SslCertificate);
            RequireReadable("sslkey", settings.SslKey);
        }
    }

    private static void ChooseRoot(NpgsqlConnectionStringBuilder settings, Func<string, string?> variable)
    {
        var root = settings.RootCertificate is [_, ..] named ? named : DefaultFile("root.crt", variable);
        settings.RootCertificate = root;
        if (root is null)
        {
            if (settings.SslMode == SslMode.VerifyCA)
            {
                throw new SettingsException("sslmode=verify-ca needs the issuer's certificate in sslrootcert.");
            }

            return;
        }

        RequireReadable("sslrootcert", root);
        if (DefaultFile("root.crl", variable) is { } revoked)
        {
            throw new SettingsException($"GridWorkers cannot check the revocation list {revoked}. Move it to connect.");
        }

        if (settings.SslMode == SslMode.Require)
        {
            settings.SslMode = SslMode.VerifyCA;
        }
    }

    private static string? DefaultFile(string name, Func<string, string?> variable)
    {
        var (home, folder) = OperatingSystem.IsWindows() ? ("APPDATA", "postgresql") : ("HOME", ".postgresql");
        var path = variable(home) is [_, ..] parent ? Path.Combine(parent, folder, name) : null;
        return File.Exists(path) ? path : null;
    }

    private static void RequireReadable(string keyword, string? path)
    {
        if (path is [_, ..] && TlsFailure.IsUnreadable(path))
        {
            throw new SettingsException($"The database's {keyword} file cannot be read: {Secrets.Redact(path)}");
        }
    }
}
