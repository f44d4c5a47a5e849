using System.Buffers;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace AllocGen;

/// <summary>Passes buffers through channels without losing one.</summary>
public static class BufferChannelExtensions
{
    /// <summary>
    /// Writes a reference to a channel, and consumes it either way: the channel accepts it, or it is released and the channel's exception is thrown.
    /// A channel that drops items still needs an <c>itemDropped</c> callback to release those.
    /// </summary>
    /// <typeparam name="T"><see cref="BufferRef"/> or a generated sample.</typeparam>
    /// <param name="writer">The channel.</param>
    /// <param name="item">The reference.</param>
    /// <param name="cancellationToken">Cancels the wait for room.</param>
    /// <returns>A task that completes when the channel has accepted the item.</returns>
    /// <exception cref="BufferException">Stale: the reference had ended already.</exception>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public static async ValueTask SendAsync<T>(this ChannelWriter<T> writer, [Consumes] T item, CancellationToken cancellationToken = default)
        where T : struct, IMemoryOwner<byte>
    {
        if (HasEnded(item))
        {
            throw new BufferException(BufferError.Stale,
                $"This {typeof(T).Name} cannot be sent: it has ended, or is default. To send a buffer and go on using it, send AddRef().");
        }

        try
        {
            ArgumentNullException.ThrowIfNull(writer);
            await writer.WriteAsync(item, cancellationToken).ConfigureAwait(false);
        }
        catch
        {
            item.Dispose();
            throw;
        }
    }

    /// <summary>Releases the references that a channel holds now. Complete its writer first, or more may follow.</summary>
    /// <typeparam name="T"><see cref="BufferRef"/> or a generated sample.</typeparam>
    /// <param name="reader">The channel.</param>
    /// <returns>How many were released.</returns>
    public static int ReleaseAll<T>(this ChannelReader<T> reader)
        where T : struct, IMemoryOwner<byte>
    {
        ArgumentNullException.ThrowIfNull(reader);

        // Each release may let a producer write again, so without a limit this need never end.
        var held = reader.CanCount ? reader.Count : int.MaxValue;
        var released = 0;
        for (; released < held && reader.TryRead(out var item); released++)
            item.Dispose();

        return released;
    }

    // Only optimized code tests a struct's interface without boxing it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasEnded<T>(T item)
        where T : struct =>
        item is IReference && !((IReference)item).IsAlive;
}
