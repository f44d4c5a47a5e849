using System.Runtime.InteropServices;

namespace AllocGen.Tests;

/// <summary>Bytes that no other thread or round writes, so that a second owner of a buffer is seen.</summary>
internal readonly record struct Pattern(int Thread, int Round)
{
    private long Word => ((long)(Thread + 1) << 32) | (uint)Round;

    public void Write(Span<byte> bytes) => MemoryMarshal.Cast<byte, long>(bytes).Fill(Word);

    public void Verify(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty || MemoryMarshal.Cast<byte, long>(bytes).ContainsAnyExcept(Word))
        {
            Assert.Fail($"{this} was overwritten: {Convert.ToHexString(bytes)}");
        }
    }

    /// <summary>Writes the pattern, now and then lets another thread run, verifies it and releases the buffer.</summary>
    public void Use([Consumes, Writable] BufferRef buffer)
    {
        Write(buffer.WritableSpan);
        if (Round % 1024 == 0) System.Threading.Thread.Yield();
        Verify(buffer.Span);
        buffer.Release();
    }
}
