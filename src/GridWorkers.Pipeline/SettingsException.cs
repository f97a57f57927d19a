namespace GridWorkers.Pipeline;

/// <summary>A setting that cannot be used. Its message is for the user, and holds no password.</summary>
internal sealed class SettingsException(string message) : Exception(message);
