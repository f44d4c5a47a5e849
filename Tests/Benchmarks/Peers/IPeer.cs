using System.Runtime.CompilerServices;

namespace AllocGen.Benchmarks;

/// <summary>
/// A pool under test. Peers and their handles are structs, so that each gets code of its own and none pays for shared generics.
/// </summary>
public interface IPeer<THandle> where THandle : struct
{
    /// <summary>Takes a buffer and writes one byte to it.</summary>
    THandle Use();

    void GiveBack([Consumes] THandle handle);
}

public readonly record struct Held<T>(T Value);

public static class Workload
{
    public const int Count = 256;
    public const int Size = 4096;

    // The work that every user of a buffer does. It is a call, as real work is, so the JIT cannot merge it with the pool's code.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Write(Span<byte> bytes) => bytes[0] = 1;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Write(Span<float> values) => values[0] = 1;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Write(Memory<byte> bytes) => bytes.Span[0] = 1;
}
