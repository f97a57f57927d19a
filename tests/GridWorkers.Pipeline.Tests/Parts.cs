using GridWorkers.Decoding;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace GridWorkers.Pipeline.Tests;

/// <summary>The parts of the shared step, on a store that can fail and a clock that the test moves.</summary>
public abstract class Parts : IAsyncLifetime
{
    private readonly Folder files = new();

    private protected Parts()
    {
        Store = new(files["test.db"]);
        StoreClock = new(Clock);
        Health = new(Store, StoreClock, Clock);
        Retry = new(Store, Shutdown, Clock, NullLogger.Instance);
        Committer = new(Store, Retry, Health, StoreClock, Clock);
        Partitioner = new(Committer, StoreClock);
    }

    private protected FakeTimeProvider Clock { get; } = new(QuarterHour.Noon);

    private protected ShutdownTokens Shutdown { get; } = new();

    private protected FailingStore Store { get; }

    private protected StoreClock StoreClock { get; }

    private protected StoreHealth Health { get; }

    private protected OutageRetry Retry { get; }

    private protected Committer Committer { get; }

    private protected Partitioner Partitioner { get; }

    public async ValueTask InitializeAsync() => await Migrations.ApplyAsync(Store);

    public virtual async ValueTask DisposeAsync()
    {
        await Shutdown.BeginAsync();
        await Store.DisposeAsync();
        files.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <param name="through">Another worker's. Default: this one's.</param>
    private protected Task<Answer> CommitAsync(
        string text, string area = "TTG", Partitioner? through = null, CancellationToken withdrawn = default)
    {
        var line = ExportedLine.Read(Json.Bytes(text.Replace("TTG", area)));
        var delivery = new Delivery(line.Body) { Withdrawn = withdrawn };
        var message = new MessageContext(line.Consumer.Type, delivery, Clock, new(), new Spans("test"));
        var job = (StatefulJob)line.Consumer.Decode(line.Body, new Findings())!;
        return (through ?? Partitioner).CommitAsync(message, job);
    }

    private protected Task<long> NumberAsync(string sql) =>
        Store.QueryAsync(session => session.FirstOrDefaultAsync<long>(sql));

    private protected Task<int> ExecuteAsync(string sql) => Store.QueryAsync(session => session.ExecuteAsync(sql));

    /// <summary>Moves the clock on in small steps until something has happened on another thread.</summary>
    private protected async Task PassTimeUntilAsync(Func<bool> condition)
    {
        using var deadline = new CancellationTokenSource(TestServers.Eventually.Deadline);
        while (!condition())
        {
            deadline.Token.ThrowIfCancellationRequested();
            Clock.Advance(TimeSpan.FromMilliseconds(10));
            await Task.Yield();
        }
    }

    private protected sealed class FailingStore(string path) : SqliteStore(path)
    {
        private int transactions;

        public static Exception DiskFull => new SqliteException("The disk is full.", 13);

        /// <summary>Whether a transaction fails that has stored a message.</summary>
        public bool IsFull { get; set; }

        /// <summary>Whether every transaction fails.</summary>
        public bool IsDown { get; set; }

        public int Transactions => transactions;

        public override Task<T> TransactAsync<T>(Func<Session, Task<T>> work, TimeSpan? limit = null)
        {
            Interlocked.Increment(ref transactions);
            return IsDown ? Task.FromException<T>(DiskFull) : base.TransactAsync(work, limit);
        }

        // As on a database across a network.
        public override bool IsOutage(Exception exception) => exception is TimeoutException || base.IsOutage(exception);

        public override Statement InsertStatement(TableRows rows) =>
            IsFull ? throw DiskFull : base.InsertStatement(rows);
    }

    private protected sealed class RecordingBus : MessageBus
    {
        public List<string?> Sent { get; } = [];

        public bool Refuses { get; set; }

        public override Broker? Broker => null;

        public override string? WhyNotConsuming => null;

        public override Task PrepareAsync() => Task.CompletedTask;

        public override Task StartAsync(Func<bool> canCommit, CancellationToken stop) => Task.CompletedTask;

        public override Task StopAsync(CancellationToken giveUp) => Task.CompletedTask;

        public override Task SendAsync(string exchange, Delivery delivery)
        {
            Sent.Add(delivery.Id);
            return Refuses ? Task.FromException(new IOException("A queue is full.")) : Task.CompletedTask;
        }
    }
}
