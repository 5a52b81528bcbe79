import { DirectoryService } from './directory.service.js';
import { MembershipEntity } from './entities/membership.entity.js';
import { OrganizationEntity } from './entities/organization.entity.js';
import { UserEntity } from './entities/user.entity.js';

export const DIRECTORY_ENTITIES = [UserEntity, OrganizationEntity, MembershipEntity];

export const DIRECTORY_PROVIDERS = [DirectoryService];
