using System.Buffers;
using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;
using AllocGen.Tests.Arenas;
using static AllocGen.Tests.Arenas.ArenaAssert;

namespace AllocGen.Tests.Interop;

public class MemoryPoolTests
{
    [Fact]
    public void Sizes_follow_the_contract_and_fit_the_source()
    {
        using var source = new KilobytePool();
        using var pool = source.AsMemoryPool();
        using IMemoryOwner<byte> unsaid = pool.Rent(), zero = pool.Rent(0), some = pool.Rent(10);
        Assert.Equal((1024, 1024, 1024, 1024), (pool.MaxBufferSize, unsaid.Memory.Length, zero.Memory.Length, some.Memory.Length));
        Assert.Throws<ArgumentOutOfRangeException>("minBufferSize", () => pool.Rent(1025));
        Assert.Throws<ArgumentOutOfRangeException>("minBufferSize", () => pool.Rent(-2));
    }

    [Fact]
    public void A_small_request_gets_room_for_many_more()
    {
        using var source = new ElasticBuffers();
        using IMemoryOwner<byte> small = source.AsMemoryPool().Rent(4), large = source.AsMemoryPool().Rent(5000);
        using IMemoryOwner<byte> preferred = source.AsMemoryPool(1 << 16).Rent(4096), modest = source.AsMemoryPool(100).Rent();
        Assert.Equal((4096, 5000,
            1 << 16, 100), (small.Memory.Length, large.Memory.Length, preferred.Memory.Length, modest.Memory.Length));
        Assert.Throws<ArgumentOutOfRangeException>("preferredSize", () => source.AsMemoryPool(0));
    }

    [Fact]
    public void A_preferred_size_of_one_raises_no_request()
    {
        using var source = new ElasticBuffers(new BufferManagerOptions { MaxBytes = 1 << 20 });
        using var rental = source.AsMemoryPool(preferredSize: 1).Rent(100);
        Assert.Equal(100, rental.Memory.Length);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Raised_requests_leave_most_of_a_budget_to_the_others(bool throughLease)
    {
        using var manager = new ElasticBuffers(new BufferManagerOptions { MaxBytes = 1 << 20 });
        using var lease = manager.Lease();
        using var pool = throughLease ? lease.AsMemoryPool() : manager.AsMemoryPool();

        // Later rounds start with the budget full of retained buffers.
        for (int round = 0; round < 5; round++)
        {
            // At the preferred size, the budget would hold 256 of these.
            List<IMemoryOwner<byte>> rentals = [.. Enumerable.Range(0, 7000).Select(_ => pool.Rent(100))];
            Assert.Equal((4096, 128), (rentals[0].Memory.Length, rentals[^1].Memory.Length));
            rentals.ForEach(rental => rental.Dispose());
        }
    }

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void Requests_are_raised_again_soon_after_a_busy_manager_has_room()
    {
        using var manager = new ElasticBuffers(new BufferManagerOptions { MaxBytes = 1 << 20 });
        using var pool = manager.AsMemoryPool();

        // A reused buffer has a seat and counts as retained, so only a count of the free ones shows that it is in use.
        // Checked mode gives no seats.
        for (int use = 0; use < 3; use++) manager.Acquire(1 << 18).Release();
        using (manager.Acquire(1 << 18)) Assert.Equal(128, LengthOfRental());

        int[] lengths = [.. Enumerable.Range(0, 300).Select(_ => LengthOfRental())];
        Assert.Equal([.. Enumerable.Repeat(128, 256), .. Enumerable.Repeat(4096, 44)], lengths);

        int LengthOfRental()
        {
            using var rental = pool.Rent(100);
            return rental.Memory.Length;
        }
    }

    [Fact]
    public void A_small_budget_serves_its_default_size_and_many_small_requests_to_the_last_byte()
    {
        using var source = new ElasticBuffers(new BufferManagerOptions { MaxBytes = 2048 + 64 });
        using var pool = source.AsMemoryPool();
        using (var whole = pool.Rent()) Assert.Equal(2048 + 64, whole.Memory.Length);

        // Two raised ones take 192 bytes of the budget each, and the others fill it exactly.
        List<IMemoryOwner<byte>> rentals = [.. Enumerable.Range(0, 29).Select(_ => pool.Rent(10))];
        Assert.Equal([132, 132, .. Enumerable.Repeat(64, 27)], rentals.Select(rental => rental.Memory.Length));
        Fails(BufferError.Exhausted, () => pool.Rent(10));
        rentals.ForEach(rental => rental.Dispose());
    }

    [Fact]
    public void A_request_gets_just_what_it_needs_where_there_is_no_room_for_more()
    {
        using var source = new ElasticBuffers(new BufferManagerOptions { MaxBytes = 1 << 20, MaxRetainedBytes = 1024 });
        using var pool = source.AsMemoryPool();
        using (var roomy = pool.Rent(10)) Assert.Equal(4096, roomy.Memory.Length);

        using var nearlyAll = source.Acquire((1 << 20) - 64);
        using var tight = pool.Rent(10);
        Assert.Equal(10, tight.Memory.Length);
    }

    [Fact]
    public void A_source_whose_room_is_unknown_is_asked_for_more_only_if_the_user_chose_a_size()
    {
        foreach (IBufferSource source in (IBufferSource[])[new WrappingSource(size => size), Allocator.SystemMemory])
        {
            using IMemoryOwner<byte> asked = source.AsMemoryPool().Rent(100), chosen = source.AsMemoryPool(4096).Rent(100);
            using IMemoryOwner<byte> unsaid = source.AsMemoryPool().Rent();
            Assert.Equal((100, 4096, 4096), (asked.Memory.Length, chosen.Memory.Length, unsaid.Memory.Length));
        }
    }

    [Fact]
    public void A_small_request_stays_with_the_first_of_a_pair()
    {
        using var first = new KilobytePool();
        using var second = new ElasticBuffers();
        using var rented = first.WithFallback(second).AsMemoryPool().Rent(10);
        Assert.Equal((1024, 1, 0), (rented.Memory.Length, first.OutstandingCount, second.OutstandingCount));
    }

    [Fact]
    public void A_refusal_is_exhausted_and_a_late_second_dispose_takes_nothing_away()
    {
        using var source = new KilobytePool(new PoolProperties(Count: 1, Size: 16));
        using var pool = source.AsMemoryPool();
        var first = pool.Rent();
        Fails(BufferError.Exhausted, () => pool.Rent());
        first.Dispose();

        using var second = pool.Rent();
        first.Dispose();
        Assert.Equal(1, source.OutstandingCount);
        Assert.Throws<ObjectDisposedException>(() => first.Memory);
    }

    [Fact]
    public void Disposing_it_leaves_the_source_and_rented_memory_alone()
    {
        using var source = new ElasticBuffers();
        var pool = source.AsMemoryPool();
        using var rented = pool.Rent();
        pool.Dispose();

        using var direct = source.Acquire(1);
        Assert.Throws<ObjectDisposedException>(() => pool.Rent());
        Assert.Equal((4096, 2), (rented.Memory.Length, source.OutstandingCount));
    }

    [Fact]
    public void A_short_buffer_from_a_users_source_is_reported_and_given_back()
    {
        var source = new WrappingSource(size => size - 1);
        Assert.Contains(nameof(WrappingSource), Fails(BufferError.Exhausted, () => source.AsMemoryPool().Rent(10)).Message);
        Assert.Equal(0, source.Outstanding);
    }

    [Fact]
    public void Map_only_memory_stays_mapped_while_rented()
    {
        var allocator = new RecordingAllocator { MapOnly = true };
        using (var rented = allocator.AsMemoryPool().Rent(10))
        {
            rented.Memory.Span.Fill(1);
            Assert.Equal(1, allocator.OpenMaps);
        }

        Assert.Equal((0, 1), (allocator.OpenMaps, allocator.Freed));
    }

    [Theory]
    [InlineData("SystemMemory")]
    [InlineData("NativeMemory")]
    public async Task A_pipe_fed_by_a_socket_carries_every_byte_and_returns_every_buffer(string allocator)
    {
        using var source = new KilobytePool(new PoolProperties(Count: 64, Size: 1024), Allocator.Find(allocator));
        var pipe = new Pipe(new PipeOptions(source.AsMemoryPool(), pauseWriterThreshold: 8192, resumeWriterThreshold: 4096,
            useSynchronizationContext: false));
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var client = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await client.ConnectAsync(listener.LocalEndpoint);
        using var server = await listener.AcceptSocketAsync();
        var sent = TestBytes.Of(1_000_003);
        using var received = new MemoryStream();

        await Task.WhenAll(SendAsync(), ReceiveAsync(), pipe.Reader.CopyToAsync(received));
        await pipe.Reader.CompleteAsync();

        Assert.Equal(sent, received.ToArray());
        Assert.Equal(0, source.OutstandingCount);

        async Task SendAsync()
        {
            await client.SendAsync(sent.AsMemory());
            client.Shutdown(SocketShutdown.Send);
        }

        async Task ReceiveAsync()
        {
            while (await server.ReceiveAsync(pipe.Writer.GetMemory()) is > 0 and var count)
            {
                pipe.Writer.Advance(count);
                await pipe.Writer.FlushAsync();
            }

            await pipe.Writer.CompleteAsync();
        }
    }
}
