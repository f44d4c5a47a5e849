namespace AllocGen.Generator.Model;

/// <summary>The generated members that users rely on and so may not declare themselves, in the notation of <see cref="Signatures"/>.</summary>
internal static class ContractMembers
{
    private static readonly string[] s_pool =
    [
        "Acquire(CancellationToken)", "Acquire(TimeSpan, CancellationToken)", "AcquireAsync(CancellationToken)",
        "TryAcquire(ref Sample)", "TryAcquire(TimeSpan, ref Sample, CancellationToken)",
    ];

    private static readonly string[] s_manager = ["Acquire(Int32)", "TryAcquire(Int32, ref Sample)"];

    private static readonly string[] s_arena =
    [
        "Allocate(Int32)", "AllocateZeroed(Int32)", "Allocate<T>(Int32)", "AllocateZeroed<T>(Int32)", "AllocateMemory(Int32)",
        "New<T>(ref T)", "NewSlice<T>(ReadOnlySpan<T>)",
    ];

    private static readonly string[] s_sample =
    [
        "operator BufferRef(Sample)", "IMemoryOwner.Memory", "Equals(Sample)",
        "IsAlive", "IsWritable", "ReferenceCount", "MemoryType", "Offset", "Length", "Capacity", "SetLength(Int32)", "Resize(Int32, Int32)",
        "Span", "Memory", "WritableSpan", "WritableMemory", "AsStream()",
        "MapRead()", "MapWrite()", "MapReadWrite()", "TryMapRead(ref ReadMap)", "TryMapWrite(ref WriteMap)", "TryMapReadWrite(ref WriteMap)",
        "AddRef()", "Share(Int32, Int32)", "Copy()", "Copy(Int32, Int32)", "Concat(BufferRef)", "IsAdjacentTo(BufferRef)",
        "MakeWritable()", "Move()", "Release()", "Dispose()",
    ];

    public static string[] Methods(PolicyKind kind, bool tracksLeaks)
    {
        string[] plain = kind == PolicyKind.Pool ? s_pool : kind == PolicyKind.Manager ? s_manager : s_arena;

        // The plain forms stay reserved when leaks are tracked: a call would pick them over those with caller information.
        return tracksLeaks ? [.. plain, .. plain.Select(signature => signature.Replace(")", ", String, Int32, String)"))] : plain;
    }

    public static string[] OfSample(bool hasHeader) => hasHeader ? [.. s_sample, "Header", "WritableHeader"] : s_sample;
}
