using System.Buffers;
using AllocGen;
using Microsoft.AspNetCore.Connections;

namespace WebServer;

/// <summary>The memory of every connection. Kestrel asks for several pools, and all of them draw from this one manager.</summary>
[BufferManager(IdleSeconds = 30)]
public sealed partial class ServerBuffers : IMemoryPoolFactory<byte>
{
    public MemoryPool<byte> Create(MemoryPoolOptions? options = null) => this.AsMemoryPool(preferredSize: 16 << 10);
}
