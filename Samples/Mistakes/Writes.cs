using AllocGen;

namespace Mistakes;

/// <summary>Writes to a buffer that others can see.</summary>
public static class Writes
{
    public static void WriteWhileShared(PacketPool pool, Stream output)
    {
        using var packet = pool.Acquire();
        using var header = packet.Share(0, 12);
        packet.WritableSpan.Clear(); // warning ALG2001
        output.Write(header.Span);
    }

    public static void DiscardTheWritableOne([Consumes] BufferRef packet)
    {
        packet.MakeWritable(); // warning ALG2002
        packet.WritableSpan.Clear();
        packet.Release();
    }

    public static void WriteToTheCallersPacket(BufferRef packet) => packet.WritableSpan.Clear(); // warning ALG2003
}
