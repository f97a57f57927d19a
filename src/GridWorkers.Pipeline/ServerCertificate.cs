using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace GridWorkers.Pipeline;

/// <summary>Refuses a certificate with the reason. The clients' own checks say only that it was rejected.</summary>
internal static class ServerCertificate
{
    /// <summary>A <see cref="RemoteCertificateValidationCallback"/> that throws where it would say no.</summary>
    public static bool Require(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors) =>
        errors == SslPolicyErrors.None || Refuse(certificate, chain, errors);

    private static bool Refuse(X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        if (certificate is null)
        {
            throw new AuthenticationException("The server showed no TLS certificate.");
        }

        var fault = errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors)
            ? ChainFault(certificate, chain)
            : $"is not for the host name in the address, but for {NamesOf(certificate)}";
        throw new AuthenticationException($"The server's TLS certificate {fault}.");
    }

    private static string ChainFault(X509Certificate certificate, X509Chain? chain)
    {
        var faults = (chain?.ChainStatus ?? [])
            .Aggregate(X509ChainStatusFlags.NoError, (all, each) => all | each.Status);
        if ((faults & (X509ChainStatusFlags.UntrustedRoot | X509ChainStatusFlags.PartialChain)) == 0)
        {
            return faults.HasFlag(X509ChainStatusFlags.NotTimeValid)
                ? "has expired, or is not valid yet"
                : $"is not valid ({faults})";
        }

        var untrusted = $"comes from an issuer that is not trusted ({certificate.Issuer})";

        // The runtime passes over such a file in silence.
        return Environment.GetEnvironmentVariable("SSL_CERT_FILE") is [_, ..] file && TlsFailure.IsUnreadable(file)
            ? $"{untrusted}, and the file {file} in SSL_CERT_FILE cannot be read"
            : untrusted;
    }

    private static string NamesOf(X509Certificate certificate)
    {
        var lists = (certificate as X509Certificate2)?.Extensions.OfType<X509SubjectAlternativeNameExtension>() ?? [];
        var names = lists.SelectMany(
            list => list.EnumerateDnsNames().Concat(list.EnumerateIPAddresses().Select(address => $"{address}")));
        return string.Join(", ", names.DefaultIfEmpty(certificate.Subject));
    }
}
