// Sends a message file's book at ten messages a second, dated now, and then keeps it live.
using GridWorkers.Client;

if (args is not [var file] || Environment.GetEnvironmentVariable("GRIDWORKERS_BROKER") is not { } broker)
{
    Console.Error.WriteLine("Usage: Feed FILE, with GRIDWORKERS_BROKER set.");
    return 2;
}

try
{
    var first = FeedFile.Read(file).First();
    await using var publisher = new BookPublisher(broker, first.Exchange, first.Area, first.Assets!);
    foreach (var item in FeedFile.Read(file))
    {
        if (item.Assets is null)
        {
            publisher.Change(item.Rows);
        }
        else
        {
            publisher.Replace(item.Rows, item.Assets);
        }

        await Task.Delay(100);
    }

    Console.WriteLine("The file is sent. The book stays live until this is stopped.");
    await Task.Delay(Timeout.Infinite);
    return 0;
}
catch (Exception fault) when (fault is IOException or InvalidDataException or ArgumentException)
{
    Console.Error.WriteLine(fault.Message);
    return 1;
}
