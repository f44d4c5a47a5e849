using System.Threading.Channels;

namespace AllocGen.Benchmarks;

/// <summary>A producer that is held back by a pool of eight, and a consumer that gives the buffers back.</summary>
public class Backpressure
{
    private const int Operations = 1 << 15;
    private const int Samples = 8;

    private readonly Partner _partner = new();
    private readonly Pool _pool = new(new PoolProperties(Samples, Workload.Size));
    private readonly SemaphorePeer _semaphore = new(Samples);
    private readonly ChannelPeer _channel = new();

    [Benchmark(OperationsPerInvoke = Operations)]
    public void AllocGen() => Run<PoolPeer, Pool.Sample>(new(_pool));

    [Benchmark(OperationsPerInvoke = Operations)]
    public void SemaphoreSlim() => Run<SemaphorePeer, Held<byte[]>>(_semaphore);

    [Benchmark(OperationsPerInvoke = Operations)]
    public void BoundedChannel() => Run<ChannelPeer, Held<byte[]>>(_channel);

    [Benchmark(OperationsPerInvoke = Operations)]
    public Task AllocGenAsync() => RunAsync<PoolPeer, Pool.Sample>(new(_pool), async output =>
    {
        for (int i = 0; i < Operations; i++)
        {
            Pool.Sample sample = await _pool.AcquireAsync();
            Workload.Write(sample.WritableSpan);
            await output.WriteAsync(sample);
        }
    });

    [Benchmark(OperationsPerInvoke = Operations)]
    public Task SemaphoreSlimAsync() => RunAsync<SemaphorePeer, Held<byte[]>>(_semaphore, async output =>
    {
        for (int i = 0; i < Operations; i++)
        {
            await _semaphore.Available.WaitAsync();
            await output.WriteAsync(_semaphore.Free.Use());
        }
    });

    [Benchmark(OperationsPerInvoke = Operations)]
    public Task BoundedChannelAsync() => RunAsync<ChannelPeer, Held<byte[]>>(_channel, async output =>
    {
        for (int i = 0; i < Operations; i++) await output.WriteAsync(Arrays.Write((await _channel.Free.Reader.ReadAsync()).Value));
    });

    private static Task RunAsync<TPeer, THandle>(TPeer peer, Func<ChannelWriter<THandle>, Task> produce)
        where TPeer : struct, IPeer<THandle> where THandle : struct
    {
        var link = Channel.CreateUnbounded<THandle>(new() { SingleReader = true, SingleWriter = true });
        return Task.WhenAll(Task.Run(() => produce(link.Writer)), Task.Run(async () =>
        {
            for (int i = 0; i < Operations; i++) peer.GiveBack(await link.Reader.ReadAsync());
        }));
    }

    private void Run<TPeer, THandle>(TPeer peer) where TPeer : struct, IPeer<THandle> where THandle : struct
    {
        // Longer than the pool, so that it is the pool that makes the producer wait.
        var conveyor = new Conveyor<THandle>(new THandle[Samples * 8]);
        _partner.RunBeside(
            () =>
            {
                for (int i = 0; i < Operations; i++)
                {
                    conveyor.NextToFill() = peer.Use();
                    conveyor.Filled();
                }
            },
            () =>
            {
                for (int i = 0; i < Operations; i++)
                {
                    peer.GiveBack(conveyor.NextToEmpty());
                    conveyor.Emptied();
                }
            });
    }

    private readonly struct ChannelPeer : IPeer<Held<byte[]>>
    {
        public ChannelPeer()
        {
            foreach (Held<byte[]> array in Arrays.Make(Samples)) GiveBack(array);
        }

        public Channel<Held<byte[]>> Free { get; } = Channel.CreateBounded<Held<byte[]>>(Samples);

        public Held<byte[]> Use() =>
            Arrays.Write((Free.Reader.TryRead(out Held<byte[]> array) ? array : Free.Reader.ReadAsync().AsTask().Result).Value);

        public void GiveBack(Held<byte[]> handle) => Free.Writer.TryWrite(handle);
    }
}
