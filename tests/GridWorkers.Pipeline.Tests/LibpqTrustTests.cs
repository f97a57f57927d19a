using GridWorkers.Pipeline.Storage;
using Npgsql;

namespace GridWorkers.Pipeline.Tests;

public sealed class LibpqTrustTests : IDisposable
{
    private const string Url = "postgresql://u:hunter2@a/grid";

    private readonly Folder home = new();

    private static string Defaults => OperatingSystem.IsWindows() ? "postgresql" : ".postgresql";

    [Theory]
    [InlineData(Url, "PGSSLMODE=verify-full", "SSL Mode", "VerifyFull")]
    [InlineData("Host=a", "PGSSLMODE=verify-full", "SSL Mode", "VerifyFull")]
    [InlineData(Url + "?sslmode=prefer", "PGSSLMODE=require", "SSL Mode", "Prefer")]
    [InlineData("Host=a;SslMode=Disable", "PGSSLMODE=require", "SSL Mode", "Disable")]
    [InlineData(Url + "?host=/run/postgresql", "PGSSLMODE=require", "SSL Mode", "Disable")]
    [InlineData(Url, "PGREQUIRESSL=1", "SSL Mode", "Require")]
    [InlineData(Url, "PGSSLROOTCERT=system", "SSL Mode", "VerifyFull")]
    [InlineData(Url, "PGCHANNELBINDING=require", "Channel Binding", "Require")]
    [InlineData(Url, "PGCHANNELBINDING=require", "Require Auth", "ScramSHA256")]
    [InlineData(Url, "PGGSSENCMODE=require", "GSS Encryption Mode", "Require")]
    [InlineData(Url, "PGREQUIREAUTH=scram-sha-256", "Require Auth", "ScramSHA256")]
    [InlineData(Url + "?sslmode=require", "PGSSLNEGOTIATION=direct", "SSL Negotiation", "Direct")]
    [InlineData(Url + "?sslcertmode=allow", "PGSSLCERTMODE=require", "SSL Mode", "Prefer")]
    public void A_variable_counts_where_the_address_is_silent(
        string address, string variable, string setting, string value) =>
        Assert.Equal(value, $"{Parse(address, variable)[setting]}");

    [Theory]
    [InlineData(Url, "PGSSLCRL=revoked.crl", "PGSSLCRL")]
    [InlineData(Url + "?sslcrl=revoked.crl", "", "sslcrl")]
    [InlineData("Host=a", "PGSERVICE=grid", "PGSERVICE")]
    [InlineData(Url, "PGSSLMINPROTOCOLVERSION=TLSv1.3", "PGSSLMINPROTOCOLVERSION")]
    [InlineData(Url, "PGSSLMODE=verify", "PGSSLMODE")]
    [InlineData(Url, "PGSSLMODE=verify-ca", "sslrootcert")]
    [InlineData(Url, "PGSSLNEGOTIATION=direct", "sslmode")]
    [InlineData(Url + "?sslmode=require", "PGSSLROOTCERT=missing.pem", "cannot be read: missing.pem")]
    [InlineData(Url, "PGSSLKEY=missing.key", "cannot be read: missing.key")]
    public void A_demand_that_cannot_be_met_is_refused_by_name(string address, string variable, string named)
    {
        var refusal = Assert.Throws<SettingsException>(() => Parse(address, variable));

        Assert.Contains(named, refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.Message);
    }

    [Fact]
    public void Require_checks_the_issuer_once_there_is_a_root_file()
    {
        var named = home.Write("ca.pem", "");
        Assert.Equal(SslMode.Require, Parse($"{Url}?sslmode=require").SslMode);
        Assert.Equal(SslMode.VerifyCA, Parse($"{Url}?sslmode=require&sslrootcert={named}").SslMode);

        home.Write($"{Defaults}/root.crt", "");
        Assert.Equal(SslMode.VerifyCA, Parse($"{Url}?sslmode=require").SslMode);

        home.Write($"{Defaults}/root.crl", "");
        Assert.Contains("root.crl", Assert.Throws<SettingsException>(() => Parse($"{Url}?sslmode=require")).Message);
    }

    public void Dispose() => home.Dispose();

    private NpgsqlConnectionStringBuilder Parse(string address, string variable = "")
    {
        var parts = variable.Split('=');
        var variables = new Dictionary<string, string>
        {
            ["HOME"] = home.Path,
            ["APPDATA"] = home.Path,
            [parts[0]] = parts[^1],
        };
        return PostgresAddress.Parse(address, variables.GetValueOrDefault).Settings;
    }
}
