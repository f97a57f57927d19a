namespace GridWorkers.Client;

/// <summary>A program's protocol, apart from any connection, so that it can be tested on recorded events.</summary>
internal abstract class Role
{
    public List<Message> Outbox { get; } = [];

    public bool IsConnected { get; private set; }

    /// <summary>Events may have been missed before this, and messages lost.</summary>
    public virtual void Connect() => IsConnected = true;

    public virtual void Disconnect()
    {
        IsConnected = false;
        Outbox.Clear();
    }

    public abstract void Receive(Event received);

    /// <summary>Sends what is due. It runs after each event and call, and several times a second.</summary>
    public virtual void Tick()
    {
    }

    protected void Send(Message? message)
    {
        if (IsConnected && message is not null)
        {
            Outbox.Add(message);
        }
    }
}
