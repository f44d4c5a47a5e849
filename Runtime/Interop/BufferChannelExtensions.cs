using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace AllocGen;

/// <summary>Passes buffers through channels without losing one.</summary>
public static class BufferChannelExtensions
{
    /// <summary>
    /// Writes a reference to a channel, and consumes it either way.
    /// The channel accepts it, or it is released and the channel's exception is thrown.
    /// A channel that drops items still needs an <c>itemDropped</c> callback to release those.
    /// </summary>
    /// <typeparam name="T">A reference of any type: a <see cref="BufferRef"/>, a typed one, or a generated sample.</typeparam>
    /// <param name="writer">The channel.</param>
    /// <param name="item">The reference.</param>
    /// <param name="cancellationToken">Cancels the wait for room.</param>
    /// <returns>A task that completes when the channel has accepted the item.</returns>
    /// <exception cref="BufferException">Stale: the reference had ended already.</exception>
    public static ValueTask SendAsync<T>(this ChannelWriter<T> writer, [Consumes] T item, CancellationToken cancellationToken = default)
        where T : struct, IDisposable =>
        SendOrReleaseAsync(writer, item, HasEnded(item), cancellationToken);

    /// <summary>Writes a sequence to a channel, and consumes it either way, as is done with a reference.</summary>
    /// <param name="writer">The channel.</param>
    /// <param name="item">The sequence.</param>
    /// <param name="cancellationToken">Cancels the wait for room.</param>
    /// <returns>A task that completes when the channel has accepted the item.</returns>
    /// <exception cref="ObjectDisposedException">The sequence was disposed already.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "No channel fits both overloads.")]
    public static ValueTask SendAsync(
        this ChannelWriter<BufferSequence> writer, [Consumes] BufferSequence item, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(item);
        ObjectDisposedException.ThrowIf(item.IsDisposed, item);
        return SendOrReleaseAsync(writer, item, hasEnded: false, cancellationToken);
    }

    /// <summary>Releases the references that a channel holds now. Complete its writer first, or more may follow.</summary>
    /// <typeparam name="T">A reference of any type: a <see cref="BufferRef"/>, a typed one, or a generated sample.</typeparam>
    /// <param name="reader">The channel.</param>
    /// <returns>How many were released.</returns>
    /// <remarks>If a release runs a callback that throws, the rest are released first.</remarks>
    public static int ReleaseAll<T>(this ChannelReader<T> reader)
        where T : struct, IDisposable =>
        ReleaseEach(reader);

    /// <summary>Disposes the sequences that a channel holds now. Complete its writer first, or more may follow.</summary>
    /// <param name="reader">The channel.</param>
    /// <returns>How many were disposed.</returns>
    public static int ReleaseAll(this ChannelReader<BufferSequence> reader) => ReleaseEach(reader);

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    private static async ValueTask SendOrReleaseAsync<T>(
        ChannelWriter<T> writer, T item, bool hasEnded, CancellationToken cancellationToken)
        where T : IDisposable
    {
        if (hasEnded)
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

    private static int ReleaseEach<T>(ChannelReader<T> reader)
        where T : IDisposable
    {
        ArgumentNullException.ThrowIfNull(reader);

        // Each release may let a producer write again, so without a limit this need never end.
        int held = -1, released = 0;
        bool interrupted = false;
        FirstFailure failure = default;
        while (released != held)
        {
            T? item;
            try
            {
                if (held < 0) held = reader.CanCount ? reader.Count : int.MaxValue;
                if (held == 0 || !reader.TryRead(out item)) break;
            }
            catch (ThreadInterruptedException)
            {
                // From the wait for the channel's lock, so nothing was read.
                interrupted = true;
                continue;
            }

            released++;
            try
            {
                item?.Dispose();
            }
            catch (Exception error)
            {
                failure.Keep(error);
            }
        }

        if (interrupted) Thread.CurrentThread.Interrupt();
        failure.ThrowIfAny();
        return released;
    }

    // Only optimized code tests a struct's interface without boxing it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasEnded<T>(T item)
        where T : struct =>
        item is IReference && !((IReference)item).IsAlive;
}
