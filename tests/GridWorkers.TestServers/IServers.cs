namespace GridWorkers.TestServers;

/// <summary>Where a test gets its database and its broker.</summary>
public interface IServers
{
    /// <summary>The address of a new, empty database.</summary>
    Task<string> NewDatabaseAsync();

    /// <summary>The address of a virtual host where no message waits, and which no other running test uses.</summary>
    Task<string> EmptyBrokerAsync();
}
