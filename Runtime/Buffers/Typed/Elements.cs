using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace AllocGen.CompilerServices;

/// <summary>For generated code, not for users: types the references of a source whose policy names an element.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Elements
{
    /// <summary>Does what <see cref="BufferRef.As"/> does, without its checks, which the source has made true.</summary>
    /// <typeparam name="T">The policy's element.</typeparam>
    /// <param name="buffer">A reference from that source, or default.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BufferRef<T> Of<T>(BufferRef buffer) where T : unmanaged => new(buffer);
}
