using System.Net.Sockets;
using System.Threading.Channels;
using AllocGen;

namespace Relay;

/// <summary>One subscriber's connection, and the messages that wait for it.</summary>
internal sealed class Subscriber(NetworkStream stream, RelaySettings settings)
{
    private readonly Channel<BufferSequence> _queue = Channel.CreateBounded<BufferSequence>(settings.QueueLength);

    /// <summary>Queues a share of the message. Returns false if this call dropped the subscriber for being slow.</summary>
    public async ValueTask<bool> OfferAsync(BufferSequence message)
    {
        using var patience = new CancellationTokenSource(settings.Patience);
        try
        {
            // If the queue does not take the share, SendAsync disposes it.
            await _queue.Writer.SendAsync(message.Share(0, message.Length), patience.Token);
            return true;
        }
        catch (Exception error) when (error is OperationCanceledException or ChannelClosedException)
        {
            if (!_queue.Writer.TryComplete()) return true;
            stream.Socket.Dispose();
            return false;
        }
    }

    /// <summary>Sends an empty message to say that the subscription has begun, and then each that is queued.</summary>
    public async Task SendAllAsync(CancellationToken stop)
    {
        try
        {
            await stream.WriteAsync(Framing.Encode(""), stop);
            await foreach (BufferSequence message in _queue.Reader.ReadAllAsync(stop))
            {
                using (message)
                {
                    foreach (ReadOnlyMemory<byte> segment in message.Bytes) await stream.WriteAsync(segment, stop);
                }
            }
        }
        finally
        {
            _queue.Writer.TryComplete();
            _queue.Reader.ReleaseAll();
        }
    }
}
