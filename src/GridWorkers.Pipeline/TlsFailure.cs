using System.Net.Security;
using System.Security.Authentication;

namespace GridWorkers.Pipeline;

/// <summary>Says in a user's words why TLS could not be set up.</summary>
internal static class TlsFailure
{
    /// <summary>The cause, or null for a failure of another kind.</summary>
    public static string? Cause(Exception exception)
    {
        // The libraries give these cases no type or code of their own.
        var cause = exception.GetBaseException();
        var isInHandshake = cause.StackTrace?.Contains($"{nameof(SslStream)}.ForceAuthentication") == true;
        return cause switch
        {
            _ when cause.Message.Contains("No SSL enabled connection") =>
                "The settings demand TLS, and the server has no TLS.",
            _ when isInHandshake && (cause is IOException || cause.Message.Contains("frame size")) =>
                "The server broke off the TLS handshake. It may have no TLS on this port.",
            AuthenticationException => cause.Message,
            _ when exception.InnerException is AuthenticationException => $"TLS failed: {cause.Message}",
            _ => null,
        };
    }

    public static bool IsUnreadable(string path)
    {
        try
        {
            File.OpenRead(path).Dispose();
            return false;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return true;
        }
    }
}
