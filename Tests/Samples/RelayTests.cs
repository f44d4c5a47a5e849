using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Relay;

namespace AllocGen.Tests.Samples;

public sealed class RelayTests : IDisposable
{
    private const int Limit = 100_000;

    private readonly ConcurrentQueue<string> _log = new();
    private readonly CancellationTokenSource _deadline = new(TimeSpan.FromMinutes(1));

    public void Dispose() => _deadline.Dispose();

    [Fact]
    public Task Every_byte_arrives_among_clients_that_abort() => RunAsync([], async server =>
    {
        const int Publishers = 3, Messages = 150;
        using NetworkStream first = await SubscribeAsync(server), second = await SubscribeAsync(server);
        using NetworkStream quitter = await SubscribeAsync(server);

        await Task.WhenAll(
            [ExpectAsync(first), ExpectAsync(second), QuitAsync(), .. Enumerable.Range(0, Publishers).Select(PublishAsync)]);

        // Each publisher ends by resetting a second connection in the middle of a message, which nobody may receive.
        async Task PublishAsync(int publisher)
        {
            using NetworkStream stream = await ConnectAsync(server.Publishers), aborted = await ConnectAsync(server.Publishers);
            await aborted.WriteAsync(Frame(new byte[50_000]).AsMemory(0, 2 + (publisher * 20_000)), _deadline.Token);
            byte[] all = [.. Enumerable.Range(0, Messages).SelectMany(number => Frame(Message(publisher, number)))];
            foreach (byte[] piece in all.Chunk(7001)) await stream.WriteAsync(piece, _deadline.Token);
            aborted.Socket.Close(timeout: 0);
        }

        async Task ExpectAsync(NetworkStream stream)
        {
            int[] next = new int[Publishers];
            for (int left = Publishers * Messages; left > 0; left--)
            {
                byte[] message = await ReadAsync(stream);
                Assert.True(Message(message[0], next[message[0]]++).AsSpan().SequenceEqual(message));
            }
        }

        async Task QuitAsync()
        {
            await ReadAsync(quitter);
            quitter.Socket.Close(timeout: 0);
        }
    });

    [Fact]
    public Task A_subscriber_that_never_reads_is_dropped_and_the_other_misses_nothing() =>
        RunAsync(["--Relay:QueueLength", "2", "--Relay:Patience", "00:00:03"], async server =>
        {
            using NetworkStream slow = await SubscribeAsync(server), fast = await SubscribeAsync(server);
            using NetworkStream publisher = await ConnectAsync(server.Publishers);
            for (int number = 0; !_log.Any(line => line.Contains("too slow", StringComparison.Ordinal)); number++)
            {
                await publisher.WriteAsync(Frame(Message(0, number)), _deadline.Token);
                Assert.Equal(Message(0, number), await ReadAsync(fast));
            }

            // What was already on its way, and then the end of the connection.
            Assert.True(await Record.ExceptionAsync(() => slow.CopyToAsync(Stream.Null, _deadline.Token)) is null or IOException);
        });

    [Theory]
    [InlineData(Limit + 1)]
    [InlineData(uint.MaxValue)]
    public Task A_length_past_the_limit_closes_that_connection_with_its_cause(uint length) => RunAsync([], async server =>
    {
        using NetworkStream subscriber = await SubscribeAsync(server);
        using NetworkStream greedy = await ConnectAsync(server.Publishers), modest = await ConnectAsync(server.Publishers);
        byte[] prefix = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(prefix, length);
        await greedy.WriteAsync(prefix, _deadline.Token);

        Assert.Equal($"A message of {length} bytes is past the limit of {Limit}.", Encoding.UTF8.GetString(await ReadAsync(greedy)));
        Assert.Equal(0, await greedy.ReadAsync(prefix, _deadline.Token));
        await modest.WriteAsync(Frame(new byte[Limit]), _deadline.Token);
        Assert.Equal(Limit, (await ReadAsync(subscriber)).Length);
    });

    [Fact]
    public void The_limits_come_from_the_settings_file()
    {
        BufferManagerOptions options = RelaySettings.Read([]).Buffers;
        Assert.Equal((256 << 20, 16 << 20, null), (options.MaxBytes, options.MaxRetainedBytes, options.IdleSeconds));
    }

    [Theory]
    [InlineData("--Relay:Buffers:MaxBytes", "-1", "MaxBytes")]
    [InlineData("--Relay:QueueLength", "0", "QueueLength")]
    [InlineData("--Relay:PublisherPort", "many", "PublisherPort")]
    public async Task A_bad_setting_is_named(string key, string value, string cause)
    {
        using var runner = new SampleRunner("Relay");
        (await runner.RunAsync(key, value)).AssertFailedWith(cause);
    }

    private static byte[] Message(int publisher, int number)
    {
        var random = new Random((publisher << 20) + number);
        byte[] message = new byte[1 + random.Next(number % 3 == 0 ? Limit : 100)];
        random.NextBytes(message);
        message[0] = (byte)publisher;
        return message;
    }

    private static byte[] Frame(byte[] message)
    {
        byte[] frame = [0, 0, 0, 0, .. message];
        BinaryPrimitives.WriteInt32BigEndian(frame, message.Length);
        return frame;
    }

    private async Task RunAsync(string[] args, Func<RelayServer, Task> clients)
    {
        var settings = RelaySettings.Read(["--Relay:Patience", "00:01:00", .. args]);
        (settings.PublisherPort, settings.SubscriberPort, settings.MaxMessageBytes) = (0, 0, Limit);
        using var buffers = new RelayBuffers(settings.Buffers);
        using var server = new RelayServer(settings, buffers, _log.Enqueue);
        using var stop = new CancellationTokenSource();
        Task running = server.RunAsync(stop.Token);

        await clients(server);
        await stop.CancelAsync();
        await running.WaitAsync(_deadline.Token);
        Assert.Equal((0, true), (buffers.OutstandingCount, buffers.RetainedBytes > 0));
    }

    private async Task<NetworkStream> ConnectAsync(EndPoint address)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(address, _deadline.Token);
        return new NetworkStream(socket, ownsSocket: true);
    }

    private async Task<NetworkStream> SubscribeAsync(RelayServer server)
    {
        NetworkStream stream = await ConnectAsync(server.Subscribers);
        Assert.Empty(await ReadAsync(stream));
        return stream;
    }

    private async Task<byte[]> ReadAsync(NetworkStream stream)
    {
        byte[] prefix = new byte[4];
        await stream.ReadExactlyAsync(prefix, _deadline.Token);
        byte[] message = new byte[BinaryPrimitives.ReadInt32BigEndian(prefix)];
        await stream.ReadExactlyAsync(message, _deadline.Token);
        return message;
    }
}
