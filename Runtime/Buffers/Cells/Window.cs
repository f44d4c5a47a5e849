using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>
/// The part of a buffer that a reference sees. It is one word, so that no race can pair one window's offset with another's length.
/// </summary>
internal struct Window
{
    private long _bits;

    public Window(int offset, int length) => _bits = (uint)offset | ((long)length << 32);

    public readonly int Offset => unchecked((int)_bits);

    public readonly int Length => (int)(_bits >> 32);

    /// <summary>
    /// Writes only if the window differs, so that a buffer that another core released costs no second trip for its cache line.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Restore(Window window)
    {
        if (_bits != window._bits) _bits = window._bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Window Read(ref Window location) => new() { _bits = Volatile.Read(ref location._bits) };
}
