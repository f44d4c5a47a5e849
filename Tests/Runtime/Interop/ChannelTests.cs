using System.Threading.Channels;

namespace AllocGen.Tests.Interop;

public sealed class ChannelTests : IDisposable
{
    private readonly KilobytePool _pool = new();
    private readonly Channel<KilobytePool.Sample> _channel = Channel.CreateBounded<KilobytePool.Sample>(1);

    public void Dispose()
    {
        _channel.Reader.ReleaseAll();
        _pool.Dispose();
    }

    [Fact]
    public async Task A_sequence_is_consumed_either_way()
    {
        var channel = Channel.CreateBounded<BufferSequence>(1);
        BufferSequence accepted = new(), refused = new();
        accepted.Append(_pool.Acquire());
        refused.Append(_pool.Acquire());
        await channel.Writer.SendAsync(accepted);
        channel.Writer.Complete();

        await Assert.ThrowsAsync<ChannelClosedException>(async () => await channel.Writer.SendAsync(refused));
        await Assert.ThrowsAsync<ObjectDisposedException>(async () => await channel.Writer.SendAsync(refused));
        Assert.Equal((1, 1, 0), (_pool.OutstandingCount, channel.Reader.ReleaseAll(), _pool.OutstandingCount));
    }

    [Fact]
    public void Every_item_is_released_although_callbacks_throw()
    {
        var channel = Channel.CreateUnbounded<BufferRef>();
        int released = 0;
        for (int item = 0; item < 3; item++)
        {
            Assert.True(channel.Writer.TryWrite(BufferRef.Wrap(new byte[1], () => throw new IOException($"{++released}"))));
        }

        Assert.Equal("1", Assert.Throws<IOException>(() => channel.Reader.ReleaseAll()).Message);
        Assert.Equal((3, 0), (released, channel.Reader.Count));
    }

    [Fact]
    public async Task An_interrupt_at_the_channels_lock_stops_no_release_and_stays_pending()
    {
        await _channel.Writer.SendAsync(_pool.Acquire());
        await Support.Eventually.OnThread(() =>
        {
            Assert.Equal(1, new InterruptedOnce<KilobytePool.Sample>(_channel.Reader).ReleaseAll());
            Assert.Throws<ThreadInterruptedException>(() => Thread.Sleep(0));
        });
        Assert.Equal(0, _pool.OutstandingCount);
    }

    [Fact]
    public async Task An_accepted_item_arrives_alive_also_after_a_wait()
    {
        await _channel.Writer.SendAsync(_pool.Acquire());
        var waiting = _channel.Writer.SendAsync(_pool.Acquire());
        Assert.False(waiting.IsCompleted);

        using var first = await _channel.Reader.ReadAsync();
        await waiting;
        using var second = await _channel.Reader.ReadAsync();
        Assert.Equal((true, true, 2), (first.IsAlive, second.IsAlive, _pool.OutstandingCount));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_item_that_a_closed_channel_refuses_is_released(bool whileWaiting)
    {
        await _channel.Writer.SendAsync(_pool.Acquire());
        if (!whileWaiting)
            _channel.Writer.Complete();

        var sending = _channel.Writer.SendAsync(_pool.Acquire()).AsTask();
        _channel.Writer.TryComplete();
        await Assert.ThrowsAsync<ChannelClosedException>(() => sending);
        Assert.Equal(1, _pool.OutstandingCount);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_item_whose_send_is_cancelled_is_released(bool whileWaiting)
    {
        using var cancel = new CancellationTokenSource();
        await (whileWaiting ? _channel.Writer.SendAsync(_pool.Acquire()).AsTask() : cancel.CancelAsync());

        var sending = _channel.Writer.SendAsync(_pool.Acquire(), cancel.Token).AsTask();
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => sending);
        Assert.Equal(whileWaiting ? 1 : 0, _pool.OutstandingCount);
    }

    [Fact]
    public async Task An_item_for_no_channel_is_released()
    {
        await Assert.ThrowsAsync<ArgumentNullException>("writer",
            () => BufferChannelExtensions.SendAsync(null!, _pool.Acquire()).AsTask());
        Assert.Equal(0, _pool.OutstandingCount);
    }

    [Fact]
    public async Task An_ended_item_is_stale_and_not_sent()
    {
        var typed = await Assert.ThrowsAsync<BufferException>(() => _channel.Writer.SendAsync(default).AsTask());
        var untyped = await Assert.ThrowsAsync<BufferException>(() =>
            Channel.CreateUnbounded<BufferRef>().Writer.SendAsync(default).AsTask());
        Assert.Equal((BufferError.Stale, BufferError.Stale, 0), (typed.Error, untyped.Error, _channel.Reader.Count));
    }

    [Fact]
    public async Task ReleaseAll_releases_what_is_held_now_and_not_what_that_lets_in()
    {
        await _channel.Writer.SendAsync(_pool.Acquire());
        var waiting = _channel.Writer.SendAsync(_pool.Acquire());
        Assert.Equal(1, _channel.Reader.ReleaseAll());
        await waiting;
        Assert.Equal((1, 0, 0), (_channel.Reader.ReleaseAll(), _channel.Reader.ReleaseAll(), _pool.OutstandingCount));
    }

    [Fact]
    public async Task ReleaseAll_empties_a_channel_that_cannot_count()
    {
        var channel = Channel.CreateUnbounded<BufferRef>(new() { SingleReader = true });
        for (var count = 0; count < 3; count++)
            await channel.Writer.SendAsync<BufferRef>(_pool.Acquire());

        Assert.Equal((false, 3, 0), (channel.Reader.CanCount, channel.Reader.ReleaseAll(), _pool.OutstandingCount));
    }

    private sealed class InterruptedOnce<T>(ChannelReader<T> reader) : ChannelReader<T>
    {
        private int _reads;

        public override bool TryRead(out T item) => _reads++ == 0 ? throw new ThreadInterruptedException() : reader.TryRead(out item!);

        public override ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken) => reader.WaitToReadAsync(cancellationToken);
    }
}
