/* A Vulkan driver that is another one, less what VK_LACKS names: extensions, depth and stencil formats,
 * and VK_VERSION_1_2 or _1_3, with spaces between them. VK_LACKS_LIBRARY is the other driver.
 *
 * lavapipe has nearly everything, so a GL that rests on it never takes its paths for a device that has less.
 * Only queries change here; all rendering is the other driver's. */

#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static PFN_vkGetInstanceProcAddr find, find_physical;
static PFN_vkEnumerateDeviceExtensionProperties real_extensions;
static PFN_vkGetPhysicalDeviceProperties real_properties;
static PFN_vkGetPhysicalDeviceProperties2 real_properties2;
static PFN_vkGetPhysicalDeviceFormatProperties real_format;
static PFN_vkGetPhysicalDeviceFormatProperties2 real_format2;
static PFN_vkGetPhysicalDeviceImageFormatProperties real_image;
static PFN_vkGetPhysicalDeviceImageFormatProperties2 real_image2;

static bool lacks(const char *name)
{
    const char *word = getenv("VK_LACKS");
    while (word && *word) {
        size_t length = strcspn(word, " ");
        if (length == strlen(name) && !strncmp(word, name, length))
            return true;
        word += length + strspn(word + length, " ");
    }
    return false;
}

#define LACKS(format, name) ((format) == name && lacks(#name))

static VkFormat visible(VkFormat format)
{
    bool is_hidden = LACKS(format, VK_FORMAT_S8_UINT) || LACKS(format, VK_FORMAT_X8_D24_UNORM_PACK32) ||
                     LACKS(format, VK_FORMAT_D24_UNORM_S8_UINT) || LACKS(format, VK_FORMAT_D32_SFLOAT_S8_UINT);
    /* Every driver answers that this one has no features. */
    return is_hidden ? VK_FORMAT_UNDEFINED : format;
}

static VkResult extensions(VkPhysicalDevice device, const char *layer, uint32_t *count, VkExtensionProperties *out)
{
    VkExtensionProperties all[512];
    uint32_t found = COUNT(all), kept = 0;
    VkResult result = real_extensions(device, layer, &found, all);
    if (result != VK_SUCCESS)
        return result < 0 ? result : VK_ERROR_OUT_OF_HOST_MEMORY;
    for (uint32_t i = 0; i < found; i++) {
        if (lacks(all[i].extensionName))
            continue;
        if (out && kept == *count)
            return VK_INCOMPLETE;
        if (out)
            out[kept] = all[i];
        kept++;
    }
    *count = kept;
    return VK_SUCCESS;
}

static void lower(VkPhysicalDeviceProperties *own)
{
    if (own->apiVersion >= VK_API_VERSION_1_2 && lacks("VK_VERSION_1_2"))
        own->apiVersion = VK_API_VERSION_1_1;
    if (own->apiVersion >= VK_API_VERSION_1_3 && lacks("VK_VERSION_1_3"))
        own->apiVersion = VK_API_VERSION_1_2;
    /* Results are told apart by the renderer's name. */
    size_t length = strlen(own->deviceName);
    snprintf(own->deviceName + length, sizeof own->deviceName - length, ", lean");
}

static void properties(VkPhysicalDevice device, VkPhysicalDeviceProperties *out)
{
    real_properties(device, out);
    lower(out);
}

static void properties2(VkPhysicalDevice device, VkPhysicalDeviceProperties2 *out)
{
    real_properties2(device, out);
    lower(&out->properties);
}

static void format(VkPhysicalDevice device, VkFormat asked, VkFormatProperties *out)
{
    real_format(device, visible(asked), out);
}

static void format2(VkPhysicalDevice device, VkFormat asked, VkFormatProperties2 *out)
{
    real_format2(device, visible(asked), out);
}

static VkResult image(VkPhysicalDevice device, VkFormat asked, VkImageType type, VkImageTiling tiling,
                      VkImageUsageFlags usage, VkImageCreateFlags flags, VkImageFormatProperties *out)
{
    if (visible(asked) != asked)
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    return real_image(device, asked, type, tiling, usage, flags, out);
}

static VkResult image2(VkPhysicalDevice device, const VkPhysicalDeviceImageFormatInfo2 *asked,
                       VkImageFormatProperties2 *out)
{
    if (visible(asked->format) != asked->format)
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    return real_image2(device, asked, out);
}

static PFN_vkVoidFunction wrapped(const char *name, PFN_vkVoidFunction real)
{
#define WRAP(function, own)                                                   \
    if (real && (!strcmp(name, #function) || !strcmp(name, #function "KHR"))) \
    return real_##own = (PFN_##function)real, (PFN_vkVoidFunction)own
    WRAP(vkEnumerateDeviceExtensionProperties, extensions);
    WRAP(vkGetPhysicalDeviceProperties, properties);
    WRAP(vkGetPhysicalDeviceProperties2, properties2);
    WRAP(vkGetPhysicalDeviceFormatProperties, format);
    WRAP(vkGetPhysicalDeviceFormatProperties2, format2);
    WRAP(vkGetPhysicalDeviceImageFormatProperties, image);
    WRAP(vkGetPhysicalDeviceImageFormatProperties2, image2);
    return real;
}

/* The loader calls this before the other two. */
VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version)
{
    const char *path = getenv("VK_LACKS_LIBRARY");
    void *library = path ? dlopen(path, RTLD_NOW) : NULL;
    if (!library) {
        fprintf(stderr, "lesser_vulkan: %s\n", path ? dlerror() : "VK_LACKS_LIBRARY is not set");
        return VK_ERROR_INCOMPATIBLE_DRIVER;
    }
    VkResult (*negotiate)(uint32_t *) = (VkResult(*)(uint32_t *))dlsym(library, __func__);
    find = (PFN_vkGetInstanceProcAddr)dlsym(library, "vk_icdGetInstanceProcAddr");
    find_physical = (PFN_vkGetInstanceProcAddr)dlsym(library, "vk_icdGetPhysicalDeviceProcAddr");
    /* From 7 on, a driver need not export these. */
    if (*version > 6)
        *version = 6;
    return negotiate && find && find_physical ? negotiate(version) : VK_ERROR_INCOMPATIBLE_DRIVER;
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name)
{
    return wrapped(name, find(instance, name));
}

PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name)
{
    return wrapped(name, find_physical(instance, name));
}
