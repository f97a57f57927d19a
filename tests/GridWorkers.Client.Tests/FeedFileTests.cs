namespace GridWorkers.Client.Tests;

public sealed class FeedFileTests
{
    [Fact]
    public void A_feed_file_gives_its_snapshots_unpacked_and_its_updates()
    {
        var items = FeedFile.Read(Folder.Sample("trading-day.jsonl")).ToList();

        Assert.Equal([false, false, false, false, true], items.Select(item => item.Assets is null));
        Assert.Equal("unnamed-0", items[0].Rows[0].SellOrders![0].OrderId);
        Assert.Equal("1000", items[^1].Rows[0].SellOrders![0].OrderId);
    }

    [Fact]
    public void A_bad_line_is_named()
    {
        using var folder = new Folder();
        var path = folder.Write("feed.jsonl", "\n{\"type\": \"orderbook-update\"}");

        Assert.Contains("line 2", Assert.Throws<InvalidDataException>(() => FeedFile.Read(path).ToList()).Message);
    }
}
