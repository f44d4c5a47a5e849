using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>The identity of one map: a reusable slot, and the stamp that it has while this map is open.</summary>
internal readonly struct MapHandle(MapSlot slot, long stamp)
{
    private readonly MapSlot? _slot = slot;

    public bool IsOpen => _slot is { } open && Volatile.Read(ref open.Stamp) == stamp;

    public MapSlot Slot
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            MapSlot? open = _slot;
            if (open is null || Volatile.Read(ref open.Stamp) != stamp) ThrowStale(open);
            return open;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Close(bool quiet)
    {
        MapSlot? open = _slot;
        if ((open is null || !open.Cell.Maps.TryClose(open, stamp)) && !quiet) ThrowStale(open);
    }

    [DoesNotReturn]
    private static void ThrowStale(MapSlot? slot) => throw Errors.StaleMap(slot?.Cell);
}
