using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace GridWorkers.Pipeline.Storage;

/// <summary>Makes a pool of connections that says why it refuses a server's certificate.</summary>
internal static class PostgresSource
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    public static NpgsqlDataSource Create(NpgsqlConnectionStringBuilder settings)
    {
        if (settings.SslMode is not (SslMode.VerifyCA or SslMode.VerifyFull))
        {
            return NpgsqlDataSource.Create(settings);
        }

        // Npgsql lets another check stand in for its own only under Require.
        var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString);
        builder.ConnectionStringBuilder.SslMode = SslMode.Require;
        builder.ConnectionStringBuilder.RootCertificate = null;
        var excused = settings.SslMode == SslMode.VerifyCA
            ? SslPolicyErrors.RemoteCertificateNameMismatch
            : SslPolicyErrors.None;
        return builder.UseSslClientAuthenticationOptionsCallback(options =>
        {
            options.CertificateChainPolicy = Policy(settings);
            options.RemoteCertificateValidationCallback = (sender, certificate, chain, errors) =>
                ServerCertificate.Require(sender, certificate, chain, errors & ~excused);
        }).Build();
    }

    // Read for each connection, so that a renewed file needs no restart.
    private static X509ChainPolicy Policy(NpgsqlConnectionStringBuilder settings)
    {
        var policy = new X509ChainPolicy
        {
            RevocationMode = settings.CheckCertificateRevocation
                ? X509RevocationMode.Online
                : X509RevocationMode.NoCheck,
            ApplicationPolicy = { new Oid(ServerAuthentication) },
        };
        if (settings.RootCertificate is { } path)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(Roots(path));
        }

        return policy;
    }

    private static X509Certificate2Collection Roots(string path)
    {
        try
        {
            var roots = new X509Certificate2Collection();
            roots.ImportFromPemFile(path);
            return roots.Count > 0 ? roots : [X509CertificateLoader.LoadCertificateFromFile(path)];
        }
        catch (CryptographicException)
        {
            // As Npgsql reports a failed handshake, so that workers wait for the file to be mended.
            var cause = new AuthenticationException($"The sslrootcert file holds no certificate: {path}");
            throw new NpgsqlException(cause.Message, cause);
        }
    }
}
