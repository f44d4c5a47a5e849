using AllocGen;

namespace Mistakes;

/// <summary>References that end too late, too early or twice.</summary>
public static class Lifetimes
{
    public static void SkipKeepAlives(PacketPool pool, Stream input, Stream output)
    {
        while (input.CanRead)
        {
            var packet = pool.Acquire(); // warning ALG1001
            input.ReadExactly(packet.WritableSpan);
            if (packet.Span[0] == 0) continue;
            output.Write(packet.Span);
            packet.Release();
        }
    }

    public static void ReleaseTheCallersPacket(BufferRef packet, Stream output)
    {
        output.Write(packet.Span);
        packet.Release(); // warning ALG1002
    }

    public static byte ReadAfterRelease([Consumes] BufferRef packet)
    {
        ReadOnlySpan<byte> bytes = packet.Span;
        packet.Release();
        return bytes[0]; // warning ALG1003
    }

    public static void LeakIfTheReadFails(PacketPool pool, Stream input)
    {
        var packet = pool.Acquire(); // warning ALG1004
        input.ReadExactly(packet.WritableSpan);
        packet.Release();
    }

    public static PacketPool.Sample ReturnFromUsing(PacketPool pool)
    {
        using var packet = pool.Acquire();
        packet.WritableSpan.Clear();
        return packet; // warning ALG1005
    }

    public static Task WriteWithoutWaiting(PacketPool pool, Stream output)
    {
        using var packet = pool.Acquire();
        packet.WritableSpan.Clear();
        return output.WriteAsync(packet.Memory).AsTask(); // warning ALG1008
    }
}
