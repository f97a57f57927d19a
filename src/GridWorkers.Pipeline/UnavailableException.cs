namespace GridWorkers.Pipeline;

/// <summary>The store, the broker or a port cannot be used, and waiting was not asked for or would not help.</summary>
internal sealed class UnavailableException(string message, Exception? cause = null) : Exception(message, cause);
