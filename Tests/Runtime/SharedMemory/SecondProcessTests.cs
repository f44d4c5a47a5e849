using System.Globalization;

namespace AllocGen.Tests.SharedMemory;

public class SecondProcessTests
{
    private readonly string _name = Peer.NewName();

    [Fact]
    public void Another_process_reads_in_place_and_outlives_the_producer()
    {
        using var segment = new SharedMemoryAllocator(_name, 4096);
        using var buffer = segment.Allocate(9);
        "..first.."u8.CopyTo(buffer.WritableSpan);
        buffer.Resize(2, 5);
        Assert.True(segment.TryLocate(buffer, out var range));
        using var reader = new Peer("read", _name, $"{range.Offset}", $"{range.Length}");
        Assert.Equal("first", reader.Ask());

        "later"u8.CopyTo(buffer.WritableSpan);
        Assert.Equal("later", reader.Ask());

        buffer.Dispose();
        segment.Dispose();
        Assert.ThrowsAny<IOException>(() => SharedMemoryView.Open(_name));

        // Checked mode overwrites a released buffer, with bytes that are not ASCII.
        Assert.Equal(CheckedMode.IsEnabled ? "?????" : "later", reader.Ask());
    }

    [UnixFact]
    public void A_killed_producers_name_can_be_taken_again_without_disturbing_its_reader()
    {
        using var producer = new Peer("produce", _name, "before");
        var range = new SharedRange(long.Parse(producer.ReadLine(), CultureInfo.InvariantCulture), 6);
        using var view = SharedMemoryView.Open(_name);
        Assert.Contains(_name, Assert.Throws<IOException>(() => new SharedMemoryAllocator(_name, 64)).Message);

        producer.Kill();
        using var successor = new SharedMemoryAllocator(_name, 4096);
        using var all = successor.Allocate(4096);
        Assert.False(all.Span.ContainsAnyExcept(CheckedMode.IsEnabled ? (byte)0xCD : (byte)0));
        all.WritableSpan.Fill(1);

        using var old = view.Acquire(range);
        Assert.Equal("before"u8, old.Span);
    }

    [Fact]
    public void A_producer_that_exits_takes_its_name_with_it()
    {
        using var producer = new Peer("produce", _name, "x");
        producer.ReadLine();
        SharedMemoryView.Open(_name).Dispose();
        producer.Finish();
        Assert.Contains(_name, Assert.ThrowsAny<IOException>(() => SharedMemoryView.Open(_name)).Message);
    }
}
