using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>The generated members that users may not declare themselves, in the notation of <see cref="Signatures"/>.</summary>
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

    public static string[] Methods(PolicyKind kind, bool tracksLeaks)
    {
        string[] plain = kind == PolicyKind.Pool ? s_pool : kind == PolicyKind.Manager ? s_manager : s_arena;

        // The plain forms stay reserved when leaks are tracked: a call would pick them over those with caller information.
        return tracksLeaks ? [.. plain, .. plain.Select(signature => signature.Replace(")", ", String, Int32, String)"))] : plain;
    }

    public static IEnumerable<string> OfSample(bool hasHeader, ITypeSymbol? element, INamedTypeSymbol owner)
    {
        IEnumerable<string> forwarded = SampleMembers.All
            .Where(member => !member.Has(MemberTraits.Optional))
            .Select(member => member.Signature);
        string[] header = hasHeader ? ["Header", "WritableHeader"] : [];
        string[] typed = element is null ? [] : [$"operator BufferRef<{Signatures.NameOf(element, owner)}>(Sample)"];
        return [.. forwarded, .. header, .. typed, "operator BufferRef(Sample)", "IMemoryOwner.Memory", "Equals(Sample)"];
    }
}
