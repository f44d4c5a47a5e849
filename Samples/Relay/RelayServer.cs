using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using AllocGen;

namespace Relay;

/// <summary>Passes each publisher's messages to every subscriber. Their bytes stay in the buffers that they were received into.</summary>
public sealed class RelayServer(RelaySettings settings, RelayBuffers buffers, Action<string> log) : IDisposable
{
    private readonly TcpListener _publishers = Listen(settings.PublisherPort);
    private readonly TcpListener _subscribers = Listen(settings.SubscriberPort);
    private readonly ConcurrentDictionary<Subscriber, EndPoint?> _audience = [];

    public EndPoint Publishers => _publishers.LocalEndpoint;

    public EndPoint Subscribers => _subscribers.LocalEndpoint;

    /// <summary>Serves until it is stopped, and then until every connection has given its buffers back.</summary>
    public Task RunAsync(CancellationToken stop) =>
        Task.WhenAll(AcceptAsync(_publishers, ReceiveAsync, stop), AcceptAsync(_subscribers, SubscribeAsync, stop));

    public void Dispose()
    {
        _publishers.Dispose();
        _subscribers.Dispose();
    }

    private static TcpListener Listen(int port)
    {
        var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
        return listener;
    }

    private async Task AcceptAsync(TcpListener listener, Func<NetworkStream, CancellationToken, Task> serve, CancellationToken stop)
    {
        var connections = new List<Task>();
        while (!stop.IsCancellationRequested)
        {
            try
            {
                connections.RemoveAll(connection => connection.IsCompletedSuccessfully);
                Socket socket = await listener.AcceptSocketAsync(stop);
                connections.Add(Task.Run(() => ServeAsync(socket, serve, stop), CancellationToken.None));
            }
            catch (Exception error) when (error is OperationCanceledException or SocketException)
            {
                // The server is stopping, or the client went before it was accepted.
            }
        }

        await Task.WhenAll(connections);
    }

    private async Task ServeAsync(Socket socket, Func<NetworkStream, CancellationToken, Task> serve, CancellationToken stop)
    {
        try
        {
            using (socket)
            {
                socket.NoDelay = true;
                await using var stream = new NetworkStream(socket);
                await serve(stream, stop);
            }
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            if (!stop.IsCancellationRequested) log($"A connection ended: {error.Message}");
        }
    }

    private async Task ReceiveAsync(NetworkStream stream, CancellationToken stop)
    {
        using var received = new BufferWriter(buffers, segmentSize: 16 << 10);
        try
        {
            while (await stream.ReadAsync(received.GetMemory(), stop) is > 0 and var count)
            {
                received.Advance(count);
                while (Framing.MeasureFirst(received.Written, settings.MaxMessageBytes) is > 0 and var length)
                {
                    using BufferSequence message = received.Detach(length);
                    foreach ((Subscriber subscriber, EndPoint? address) in _audience)
                    {
                        if (!await subscriber.OfferAsync(message)) log($"Dropped the subscriber at {address}: it is too slow.");
                    }
                }
            }
        }
        catch (Exception error) when (error is InvalidDataException or BufferException { Error: BufferError.Exhausted })
        {
            log($"Closed the publisher at {stream.Socket.RemoteEndPoint}: {error.Message}");
            await stream.WriteAsync(Framing.Encode(error.Message), stop);
        }
    }

    private async Task SubscribeAsync(NetworkStream stream, CancellationToken stop)
    {
        var subscriber = new Subscriber(stream, settings);
        _audience[subscriber] = stream.Socket.RemoteEndPoint;
        try
        {
            await subscriber.SendAllAsync(stop);
        }
        finally
        {
            _audience.TryRemove(subscriber, out _);
        }
    }
}
