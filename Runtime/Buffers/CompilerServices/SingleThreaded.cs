using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace AllocGen.CompilerServices;

/// <summary>For generated code, not for users: ends the samples of a pool that is not thread-safe, with no atomic instruction.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SingleThreaded
{
    /// <inheritdoc cref="BufferRef.Release"/>
    /// <param name="sample">The reference to end.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Release(BufferRef sample) => sample.EndOnOneThread(quiet: false);

    /// <inheritdoc cref="BufferRef.Dispose"/>
    /// <param name="sample">The reference to end.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Dispose(BufferRef sample) => sample.EndOnOneThread(quiet: true);
}
