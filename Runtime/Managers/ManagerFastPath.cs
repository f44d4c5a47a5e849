using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace AllocGen.CompilerServices;

/// <summary>
/// For generated code, not for users: the acquiring members of <see cref="BufferManager"/>, to be inlined with constant
/// <see cref="Features"/>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ManagerFastPath
{
    /// <summary>Does the work of <see cref="BufferManager.Acquire"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BufferRef Acquire(BufferManager manager, Features features, int size, CallSite site = default)
    {
        if (!manager.TryClaimSeated(size, out Claim claim)) claim = manager.ClaimOrThrow(size);
        return claim.HandOut(features, new Window(manager.Prefix, size), site);
    }

    /// <summary>Does the work of <see cref="BufferManager.TryAcquire"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryAcquire(BufferManager manager, Features features, int size, out BufferRef buffer, CallSite site = default)
    {
        if (!manager.TryClaimSeated(size, out Claim claim)) claim = manager.TryClaim(size);
        buffer = claim.Buffer is null ? default : claim.HandOut(features, new Window(manager.Prefix, size), site);
        return claim.Buffer is not null;
    }

    /// <summary>Acquires some of the policy's elements.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BufferRef AcquireElements<T>(BufferManager manager, Features features, int size, CallSite site = default)
        where T : unmanaged =>
        Acquire(manager, features, manager.BytesOf<T>(size, nameof(size)), site);

    /// <summary>Acquires some of the policy's elements, if there is room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryAcquireElements<T>(
        BufferManager manager, Features features, int size, out BufferRef buffer, CallSite site = default)
        where T : unmanaged
    {
        buffer = default;
        return size >= 0 && size <= int.MaxValue / Unsafe.SizeOf<T>()
            ? TryAcquire(manager, features, size * Unsafe.SizeOf<T>(), out buffer, site)
            : manager.RefuseCount<T>(size, nameof(size));
    }
}
