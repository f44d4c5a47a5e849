using AllocGen;

namespace Mistakes;

/// <summary>Maps that stay open too long, or not long enough.</summary>
public static class Maps
{
    public static byte NeverUnmap(BufferRef packet)
    {
        var map = packet.MapRead(); // warning ALG3001
        return map.Span[0];
    }

    public static byte ReadAfterUnmap(BufferRef packet)
    {
        var map = packet.MapRead();
        map.Unmap();
        return map.Span[0]; // warning ALG3002
    }

    public static void ReleaseWhileMapped([Consumes] BufferRef packet)
    {
        using var map = packet.MapRead();
        packet.Release(); // warning ALG3003
    }

    public static void WriteUnderReadMap([Writable] BufferRef packet)
    {
        using var map = packet.MapRead();
        packet.WritableSpan[0] = map.Span[1]; // warning ALG3004
    }
}
